#pragma once

// A rate that follows a continuous-time Markov chain, as a channel's or an mmpp's does, with its long-run
// law.

#include <cstddef>
#include <vector>

namespace queuegrid {

/// Transition rates of a continuous-time Markov chain, per second. Each row sums to 0.
using Generator = std::vector<std::vector<double>>;

/// The states that every state can reach. None if the chain has several closed classes.
[[nodiscard]] std::vector<std::size_t> recurrent_states(const Generator& generator);

/// A rate that follows an irreducible Markov chain.
struct ModulatedRate {
  std::vector<double> rates;  ///< events or bits per second, one for each state
  Generator generator;
  std::vector<double> stationary;  ///< the long-run share of time in each state
  double mean_rate = 0;
  /// How fast the variance of the rate's integral grows, per second.
  double variance_rate = 0;
  /// Seconds for the chain's slowest mode to decay by a factor e.
  double relaxation_time = 0;
};

/// Fills in the derived fields. The generator must be irreducible.
[[nodiscard]] ModulatedRate modulate(std::vector<double> rates, Generator generator);

/// How often the chain changes its state, per second.
[[nodiscard]] double jump_rate(const ModulatedRate& chain);

}  // namespace queuegrid
