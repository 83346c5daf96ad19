#pragma once

// Runs independent replications until the estimates are precise enough or the budget is spent.
//
// simulate() describes the work as a Subject: how to run one replication, and which Estimator pools the
// records. run_experiment() runs the replications in worker processes, a round at a time, and after each
// round decides from the watched metrics whether another is needed.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "sim/core/plan.hpp"
#include "sim/experiment/simulate.hpp"
#include "sim/stats/estimator.hpp"

namespace queuegrid {

/// What to simulate: a scenario's jobs, or its fluid.
struct Subject {
  std::vector<Metric> metrics;
  std::vector<std::size_t> watched;  ///< indices in `metrics`
  RunNeeds needs;
  std::optional<std::uint64_t> once;  ///< if a replication replays an input: about how many jobs that takes
  bool repeats = false;               ///< that replay has random parts, so it needs several replications
  std::function<std::unique_ptr<Estimator>()> make_estimator;
  std::function<void()> prepare;  ///< runs in each worker; may be empty
  std::function<Record(const ReplicationPlan&, ReplicationOutlets)> run;  ///< runs in a worker
};

/// Runs replications in rounds, as docs/statistics.md describes. The job log gets rows, but no header.
[[nodiscard]] Estimates run_experiment(const Subject& subject, const RunSettings& run,
                                       const SimulationOptions& options);

}  // namespace queuegrid
