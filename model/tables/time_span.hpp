#pragma once

// Reads lengths of time that are written with colons, as stopwatches, Slurm and Python write them.

#include <string>
#include <string_view>

#include "model/base/errors.hpp"

namespace queuegrid {

/// Whether the cell is meant as one.
[[nodiscard]] bool is_time_span(std::string_view cell);

/// The seconds in 1:02:03.5, 02:03.5, 1-02:03:04, 1-02:03 or "1 day, 2:03:04". 02:03 is refused, unless the
/// `unit` of its header is mm:ss or hh:mm. `name` is for messages.
[[nodiscard]] double read_time_span(std::string_view cell, const std::string& name, const std::string& unit,
                                    const Location& where);

}  // namespace queuegrid
