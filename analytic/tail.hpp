#pragma once

#include <functional>

namespace queuegrid {

/// P(X > x) of a time X that is continuous above 0, for x >= 0 in seconds.
using Tail = std::function<double(double)>;

/// The least x with P(X <= x) >= level. `scale` is any time of X's order of magnitude.
[[nodiscard]] double quantile(const Tail& tail, double level, double scale);

}  // namespace queuegrid
