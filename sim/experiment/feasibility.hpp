#pragma once

// Checks, before a simulation starts, that the engine can run it and that it will end in reasonable time.
//
// simulate() calls them first. require_support(), which simulate.hpp declares, is one of them.

#include <cstdint>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Refuses a run that would spend days on what happens between its jobs.
void require_affordable(const Scenario& scenario);

/// The listed jobs, and those that random sources send meanwhile. Refuses more of the latter than the budget.
[[nodiscard]] std::uint64_t count_replayed_jobs(const Scenario& scenario);

/// The first part of the scenario that the direct engine cannot simulate, if any.
[[nodiscard]] std::optional<Problem> find_need_for_simgrid(const Scenario& scenario);

}  // namespace queuegrid
