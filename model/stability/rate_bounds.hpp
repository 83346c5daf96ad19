#pragma once

// Bounds on the arrival rates at each VM and link, once the traffic equations are solved.
//
// The traffic equations only estimate how many jobs a finite room or a failure loses, and how a balancer that
// looks at the queues splits them. These bounds hold whatever really happens there, so they can prove a queue
// stable or unstable. The lower ones assume that no queue upstream grows. See docs/models/stability.md.

#include <cstdint>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

struct Bounds {
  double least = 0;
  double most = 0;
};

/// How a balancer splits its jobs.
enum class Split : std::uint8_t {
  fixed,     ///< as the traffic equations say; also for any element that is no balancer
  in_step,   ///< in turn, but periodic sources decide which class goes where
  adaptive,  ///< by the queues
  diverted,  ///< round the targets that are down
};

/// Jobs per second at one VM, by class.
struct VmRates {
  std::vector<Bounds> entering;
  std::vector<Bounds> passed;  ///< those that are not lost here
  Split split = Split::fixed;
};

/// By VM.
[[nodiscard]] std::vector<VmRates> bound_rates(const Scenario& scenario);

/// The share of the source's jobs that its own host does not lose.
[[nodiscard]] Bounds sent_share(const Scenario& scenario, const Source& source);

/// The share of them that no link loses either, anywhere on their way.
[[nodiscard]] Bounds surviving_share(const Scenario& scenario, const Source& source);

/// Whether that copy's host is down for a share of the time in the long run.
[[nodiscard]] bool keeps_failing(const Scenario& scenario, const Vm& vm, std::size_t copy);

/// The bit/s offered to each of the platform's links.
[[nodiscard]] std::vector<Bounds> bound_link_rates(const Scenario& scenario,
                                                   const std::vector<VmRates>& rates);

/// The product, in which 0 outweighs an infinite bound.
[[nodiscard]] inline double times(double first, double second) {
  return first == 0 || second == 0 ? 0 : first * second;
}

/// The source's index among the classes of a VM that its jobs reach.
[[nodiscard]] std::size_t class_index(const Vm& vm, std::size_t source);

}  // namespace queuegrid
