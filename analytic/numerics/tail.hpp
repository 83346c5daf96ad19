#pragma once

// A distribution given by its tail probability, and the inverse that turns it into percentiles.

#include <functional>

namespace queuegrid {

/// P(X > x) of a time or an amount X that is continuous above 0, for x >= 0.
using Tail = std::function<double(double)>;

/// The least x with P(X > x) <= probability. `scale` is any value of X's order of magnitude.
[[nodiscard]] double tail_inverse(const Tail& tail, double probability, double scale);

}  // namespace queuegrid
