#pragma once

#include "model/scenario.hpp"

namespace queuegrid {

/// Throws UnstableError, naming the element and its load, if an unlimited queue of the placed system would
/// grow without end.
void require_steady_state(const Scenario& scenario);

}  // namespace queuegrid
