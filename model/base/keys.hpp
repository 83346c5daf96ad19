#pragma once

// The dotted keys, such as "web.arrivals.rate", by which options and campaigns change a scenario.

#include <string>
#include <vector>

namespace queuegrid {

/// The parts of a key such as "web.arrivals.rate".
[[nodiscard]] std::vector<std::string> split_key(const std::string& key);

/// Whether setting `later` leaves `earlier` without effect: it is that key, a table around it, or another way
/// to say it, as a mean is for a rate.
[[nodiscard]] bool replaces(const std::string& later, const std::string& earlier);

}  // namespace queuegrid
