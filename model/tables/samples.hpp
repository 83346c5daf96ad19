#pragma once

// Reads the file of an empirical law: values of work, gaps between arrivals, or the times of the arrivals.

#include <string>
#include <vector>

#include "model/base/errors.hpp"
#include "model/base/units.hpp"

namespace queuegrid {

/// Gaps if `dimension` is time, and otherwise work; in seconds. Notes what could be meant another way.
[[nodiscard]] std::vector<double> read_samples(const Reference& file, Dimension dimension,
                                               std::vector<std::string>& notes);

}  // namespace queuegrid
