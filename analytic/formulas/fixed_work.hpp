#pragma once

// The M/D/c queue: Poisson arrivals of equal jobs at c FCFS servers, solved exactly.
//
// One service time later, the jobs present are those that waited plus those that came since. That is
// Crommelin's chain. The wait's law follows from it by Franx, "A Simple Solution for the M/D/c Waiting Time
// Distribution".

#include <cstddef>
#include <optional>

#include "analytic/numerics/tail.hpp"

namespace queuegrid {

struct FixedWorkQueue {
  double arrival_rate = 0;  ///< jobs per second
  double service = 0;       ///< seconds
  std::size_t servers = 1;
};

struct FixedWorkSolution {
  double waiting_time = 0;  ///< seconds
  double waiting_time_variance = 0;
  double waiting_jobs_variance = 0;
  TimeTails tails;
  StateLaw states;
};

/// Probabilities are right to about 1e-18. Nothing if the chain would take more than a few seconds.
[[nodiscard]] std::optional<FixedWorkSolution> solve_fixed_work(const FixedWorkQueue& queue);

}  // namespace queuegrid
