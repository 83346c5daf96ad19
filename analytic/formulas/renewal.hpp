#pragma once

// The exact wait in a GI/M/m queue whose gaps between arrivals follow a gamma law.
//
// That covers Erlang and deterministic gaps, and so the queues behind a round-robin balancer. The result is
// the probability of waiting and the rate of the exponential wait, which together give its whole law.

#include <cstddef>

namespace queuegrid {

/// GI/M/m, FCFS, with gamma gaps. Erlang gaps are what round-robin makes of a Poisson stream.
struct GammaArrivalQueue {
  double arrival_rate = 0;  ///< jobs per second
  double arrival_scv = 1;   ///< 0 is deterministic
  double service_rate = 0;  ///< jobs per second, for one server
  std::size_t servers = 1;
};

/// A job that waits does so for an exponential time.
struct RenewalWait {
  double probability = 0;
  double rate = 0;  ///< per second
};

/// Exact (Takacs, "Introduction to the Theory of Queues").
[[nodiscard]] RenewalWait solve_gamma_arrivals(const GammaArrivalQueue& queue);

}  // namespace queuegrid
