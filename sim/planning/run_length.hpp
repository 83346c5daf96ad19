#pragma once

// How long a run must be for its confidence intervals to be trusted, judged from the inputs alone.
//
// The relaxation times of relaxation.hpp give a warm-up and a least number of jobs for each VM, or for the
// fluid. The experiment plans its rounds from these needs, and the Estimator uses them to judge how far each
// estimate can be trusted. docs/statistics.md has the rules.

#include <string>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// What one VM, or all the fluid, asks of a run. Counts are arrivals to the whole system, or channel changes.
struct PartNeeds {
  std::string name;
  double warm_up = 0;       ///< in each replication
  double jobs = 0;          ///< measured, over all replications
  double memory = 1;        ///< arrivals at one copy that make one independent observation
  double period = 0;        ///< of the slowest nearly periodic source, where a replication can cut that off
  bool heavy_tail = false;  ///< no run within the budget would give an honest interval
};

struct RunNeeds {
  std::vector<PartNeeds> parts;
  double warm_up = 0;  ///< the most that any part needs, like the next two
  double jobs = 0;
  double period = 0;
  /// Deterministic sources and traces keep their random phases, so only more replications help, not longer
  /// ones.
  bool phase_locked = false;
  double updates = 0;            ///< status updates for each job, which count against the budget
  double events = 1;             ///< those and the visits that compute
  bool may_be_unstable = false;  ///< in a way that the traffic equations cannot tell
  std::vector<std::string> warnings;
};

/// A run plans for this many independent spells above a watched percentile that is not one of the usual ones.
inline constexpr double spells_beyond = 100;

/// With a part for each VM.
[[nodiscard]] RunNeeds assess_job_needs(const Scenario& scenario);
/// With one part.
[[nodiscard]] RunNeeds assess_fluid_needs(const Scenario& scenario);

}  // namespace queuegrid
