#pragma once

// Notes for the user on hardware settings that have no effect, and on what the total power leaves out.

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Notes the keys that have no effect on this hardware, and what its total power leaves out. The scenario
/// must be placed and routed.
void note_hardware(Scenario& scenario);

}  // namespace queuegrid
