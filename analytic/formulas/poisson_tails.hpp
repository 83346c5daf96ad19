#pragma once

// The distributions of one server with Poisson arrivals and any laws of work: M/G/1, in order of arrival or
// by priority.
//
// All are exact, from the Pollaczek-Khinchine transform and that of the busy period, inverted numerically.
// docs/models/tails.md has the transforms, and analytic/numerics/inversion.hpp the precision.

#include <cstddef>
#include <vector>

#include "analytic/numerics/tail.hpp"
#include "model/system/law.hpp"

namespace queuegrid {

struct PoissonClass {
  double arrival_rate = 0;  ///< jobs per second
  Law service;              ///< seconds
  std::size_t level = 0;    ///< of priority; the lesser goes first
};

struct PoissonServer {
  std::vector<PoissonClass> classes;
  double alpha = 1;  ///< 1 over the mean size of geometric batches, which need one law of work
};

/// By class, in order of arrival. Empty tails for batches of discrete work, whose waits have atoms.
[[nodiscard]] std::vector<TimeTails> in_order_tails(const PoissonServer& server);

/// By class, without batches. Preempted jobs resume. A class of discrete work that discrete work preempts has
/// no response tail, since that has atoms.
[[nodiscard]] std::vector<TimeTails> priority_tails(const std::vector<PoissonClass>& classes,
                                                    bool preemptive);

/// Of the unfinished work in seconds, under any discipline that never idles.
[[nodiscard]] Tail workload_tail(const PoissonServer& server);

/// In order of arrival, for up to 1,000 jobs and probabilities from 1e-9.
[[nodiscard]] StateLaw in_order_states(const PoissonServer& server);

}  // namespace queuegrid
