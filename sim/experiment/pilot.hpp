#pragma once

// The pilot run, which decides whether the queues in doubt have a steady state.
//
// It runs a few replications from empty, and looks at those queues at regular times. A queue whose length
// forgets its past between two looks is steady. One that rises steadily, and again in a run four times as
// long, is not. Until each is one or the other, the runs get longer. See docs/models/stability.md.

#include <vector>

#include "sim/experiment/simulate.hpp"

namespace queuegrid {

struct PilotResult {
  std::vector<Doubt> doubts;  ///< that are left, because the budget allowed no run that was long enough
  /// The scenario without doubts, and with the loads that were measured in place of their estimates.
  Scenario measured;
  std::uint64_t jobs = 0;
};

/// Throws UnstableError if a queue keeps growing. Its random numbers are its own.
[[nodiscard]] PilotResult run_pilot(const Scenario& scenario, const SimulationOptions& options);

}  // namespace queuegrid
