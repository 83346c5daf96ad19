#pragma once

#include "model/channel.hpp"

namespace queuegrid {

/// Reads a SimGrid `bandwidth_file`: lines of a date and a bandwidth (bytes per second, or with a unit), and
/// PERIODICITY or LOOPAFTER. `nominal` is the link's own bandwidth in bit/s, which holds until the first
/// date.
[[nodiscard]] Trace read_bandwidth_profile(const Reference& file, double nominal);

}  // namespace queuegrid
