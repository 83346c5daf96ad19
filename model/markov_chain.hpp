#pragma once

#include <vector>

namespace queuegrid {

/// Transition rates of a continuous-time Markov chain, per second. Each row sums to 0.
using Generator = std::vector<std::vector<double>>;

/// Whether every state can reach every other.
[[nodiscard]] bool is_irreducible(const Generator& generator);

/// A rate that follows an irreducible Markov chain.
struct ModulatedRate {
  std::vector<double> rates;  ///< per second, one for each state
  Generator generator;
  std::vector<double> stationary;  ///< the long-run share of time in each state
  double mean_rate = 0;
  /// Long-run variance over mean of the count of a Poisson process with this rate.
  double dispersion = 1;
  /// Seconds for the chain's slowest mode to decay by a factor e.
  double relaxation_time = 0;
};

/// Fills in the derived fields. The generator must be irreducible and some rate positive.
[[nodiscard]] ModulatedRate modulate(std::vector<double> rates, Generator generator);

}  // namespace queuegrid
