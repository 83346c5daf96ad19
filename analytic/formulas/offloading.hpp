#pragma once

// The rate that a device gets over a fading channel, and the published model of the cloud queue behind it.
//
// Sun and others replace that rate by a Markov chain, which makes the cloud an ordinary fluid queue but is an
// approximation; fluid_tandem.hpp has the exact answer. A channel that is only on or off has closed forms.
// The numbers of equations and theorems are the paper's; see docs/models/offloading.md.

#include <cstddef>
#include <vector>

#include "analytic/formulas/fluid_queue.hpp"

namespace queuegrid {

/// Proposition 1 (equation 27): a Markov chain with the offloaded rate's exact law, but not its memory.
/// Its states are the channel's with a backlog, then those without; any that cannot occur are left out.
[[nodiscard]] ModulatedRate offloaded_chain(const ModulatedRate& channel, double input);

/// The sum of two independent rates.
[[nodiscard]] ModulatedRate superpose(const ModulatedRate& first, const ModulatedRate& second);

/// Theorem 1 (iii), corrected: how a stay with a backlog, in a state whose rate is above `input`, has ended
/// by `time` seconds. These are averages over all such stays, which are not independent of each other.
struct KernelRow {
  double emptied = 0;
  std::vector<double> jumped;  ///< for each state of the channel
  double mean_stay = 0;        ///< seconds (equation 29), whatever `time`
};

/// `time` may be infinite.
[[nodiscard]] KernelRow offloaded_kernel(const ModulatedRate& channel, double input, std::size_t state,
                                         double time);

/// A channel that is either off or on.
struct GilbertElliott {
  double rate = 0;      ///< when on
  double recovers = 0;  ///< alpha, per second
  double fails = 0;     ///< beta, per second
};

/// Equations 23 to 26 in closed form; exact. State 0 is off.
[[nodiscard]] FluidQueueSolution solve_gilbert_elliott(const GilbertElliott& channel, double input);

/// Proposition 1's cloud backlog in closed form; an approximation.
[[nodiscard]] double gilbert_elliott_published_backlog(const GilbertElliott& channel, double input,
                                                       double capacity);

}  // namespace queuegrid
