#pragma once

// When two times are one instant.
//
// Events that fall together by hand can differ by a rounding. Both engines treat them as simultaneous, and so
// put them in the same order.

#include <limits>

namespace queuegrid {

/// Times this close, relative to the clock, are one instant. It covers the roundings between 3 x 0.1 and 0.3.
inline constexpr double instant_width = 8 * std::numeric_limits<double>::epsilon();

/// The latest time that is the same instant as `time`.
[[nodiscard]] constexpr double end_of_instant(double time) {
  return time * (1 + instant_width);
}

}  // namespace queuegrid
