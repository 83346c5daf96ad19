#pragma once

// A distribution given by its tail probability, and the inverse that turns it into percentiles.

#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace queuegrid {

/// P(X > x) of a time or an amount X, for x >= 0.
using Tail = std::function<double(double)>;

/// The least x with P(X > x) <= probability. `scale` is any value of X's order of magnitude.
[[nodiscard]] double tail_inverse(const Tail& tail, double probability, double scale);

/// The tail of a time that ends after a random number N of steps of a Poisson clock. `outlasts[n]` is
/// P(N > n), and beyond its end falls by the factor `decay` a step.
[[nodiscard]] Tail stepped_tail(std::vector<double> outlasts, double decay, double step_rate);

/// The mean of tails by their weights. Empty if one of them is.
[[nodiscard]] Tail mixed_tail(std::vector<std::pair<double, Tail>> parts);

/// The laws of an accepted job's times, in seconds. Either may be empty.
struct TimeTails {
  Tail waiting;
  Tail response;
};

/// The share of time with so many jobs present. Nothing where it cannot be computed.
using StateLaw = std::function<std::optional<double>(std::size_t)>;

/// These from 0 jobs up, and 0 beyond.
[[nodiscard]] StateLaw listed_states(std::vector<double> probabilities);

}  // namespace queuegrid
