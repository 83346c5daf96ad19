#pragma once

#include <optional>

#include "model/scenario.hpp"

namespace queuegrid {

/// Gives every VM copy its seat: dealt over the platform's hosts, or on dedicated cores without one.
void place_vms(Scenario& scenario);

/// The first way in which the placed system's cores are not dedicated and steady.
/// The cause reads as a clause, and the fix tells how to avoid it.
[[nodiscard]] std::optional<Problem> find_hardware_effect(const Scenario& scenario);

}  // namespace queuegrid
