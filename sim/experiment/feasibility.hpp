#pragma once

// Checks that a simulation can be carried out. `require_support` is among them.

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
