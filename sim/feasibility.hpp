#pragma once

// Checks that a simulation can be carried out. `require_support` is among them.

#include <cstdint>

#include "model/scenario.hpp"

namespace queuegrid {

/// Refuses a run that would spend days on what happens between its jobs.
void require_affordable(const Scenario& scenario);

/// The listed jobs, and those that random sources send meanwhile. Refuses more of the latter than the budget.
[[nodiscard]] std::uint64_t count_replayed_jobs(const Scenario& scenario);

}  // namespace queuegrid
