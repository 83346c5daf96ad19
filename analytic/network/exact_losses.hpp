#pragma once

// What the exact formulas know of the losses at finite rooms, for the traffic equations.

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Sets `kept` and `kept_is_exact` of each VM that passes jobs on and has an exact blocking probability.
/// Returns whether there was one, in which case the traffic must be solved again.
bool find_exact_losses(Scenario& scenario);

}  // namespace queuegrid
