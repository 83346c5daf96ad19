#pragma once

// Whether a placed scenario has a steady state, as far as bounds on its loads can tell.
//
// A queue that is overloaded even at the least rates it can get is refused. One that copes even with the most
// is stable. Any other is a Doubt, which only a simulation can settle. See docs/models/stability.md.

#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Throws UnstableError, naming the element and its load, if an unlimited queue is sure to grow without end.
/// Returns the queues that may.
std::vector<Doubt> require_steady_state(const Scenario& scenario);

}  // namespace queuegrid
