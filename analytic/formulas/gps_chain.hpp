#pragma once

// The mean queue lengths under `gps` with exponential laws, from the Markov chain itself.
//
// A state is the number of jobs in each class, with a cap on each and on the total.
// analytic/numerics/level_chain.hpp solves the chain. The total workload is known exactly, so the share of it
// that is missing measures the error of the caps. See docs/models/gps.md.

#include <cstddef>
#include <optional>
#include <vector>

#include "analytic/formulas/gps.hpp"

namespace queuegrid {

struct GpsChainSolution {
  std::vector<double> jobs;  ///< the mean of each class
  std::vector<double> busy;  ///< the probability that the class has a job
  std::size_t states = 0;
  /// The share of the exactly known workload that the truncation lost; at most 1e-5.
  double shortfall = 0;
};

/// `gps` with all laws exponential, from the Markov chain on the class counts, cut far out in the tails.
/// Nothing if that takes more than 3 million states or the solver does not converge. A `slack` above 1
/// allows that many times the shortfall, for fewer states.
[[nodiscard]] std::optional<GpsChainSolution> solve_gps_chain(const GpsClasses& classes, double slack = 1);

}  // namespace queuegrid
