#pragma once

// The rate and backlogs of a replayed trace over time, condensed for a figure in the report.

#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// A stretch of a replay, for the first device, its channel and its instance.
struct FluidSample {
  double time = 0;            ///< of its start, in seconds into the pass
  double rate = 0;            ///< the channel's mean, in bit/s
  double device_backlog = 0;  ///< the largest, in bits, like the next
  double instance_backlog = 0;
};

/// The measured pass of a fluid that runs once, in a few hundred stretches.
[[nodiscard]] std::vector<FluidSample> replay_history(const Scenario& scenario);

}  // namespace queuegrid
