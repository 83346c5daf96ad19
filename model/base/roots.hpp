#pragma once

// Finds where a condition stops holding, by Boost.Math's bisection. Its headers are slow to compile, so only
// roots.cpp includes them for this.

#include <functional>

namespace queuegrid {

/// The root lies between these.
struct Bracket {
  double low = 0;
  double high = 0;
};

/// Halves the range until it is `precision` of its upper end wide, or can get no narrower. `is_below` must
/// hold up to some point and not after it, and is never asked at either end.
[[nodiscard]] Bracket bisect(const std::function<bool(double)>& is_below, Bracket range,
                             double precision = 0);

}  // namespace queuegrid
