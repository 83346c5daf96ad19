#pragma once

// Notes on balancers that will do what the scenario says, but probably not what its author means.

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Adds them to a placed scenario.
void note_balancers(Scenario& scenario);

}  // namespace queuegrid
