#pragma once

// Tells from a queue's length, seen at regular times in one replication, whether it is steady or growing.
//
// The pilot run (sim/experiment/pilot.hpp) passes in the lengths that it saw. A rise alone could be a long
// transient, so keeps_growing() also needs a longer run.

#include <array>
#include <cstddef>

namespace queuegrid {

inline constexpr std::size_t look_count = 65;

/// In jobs, or in a job's mean work.
using Lengths = std::array<double, look_count>;

struct Trend {
  bool steady = false;  ///< it forgets its past between two looks, and ends no higher than it began
  double rise = 0;      ///< its mean growth, in standard errors
  double level = 0;     ///< its mean over the second half
};

[[nodiscard]] Trend find_trend(const Lengths& lengths);

/// Whether a queue grows without end, from one replication and the same one run four times as long.
[[nodiscard]] bool keeps_growing(const Trend& shorter, const Trend& longer);

}  // namespace queuegrid
