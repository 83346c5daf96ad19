#pragma once

// The direct engine: a plain event loop that runs one replication without SimGrid.
//
// It jumps to the earliest arrival or departure, or for a fluid to the next change of rate, until the run is
// finished. It drives the same Replication and FluidRun as sim/actors/engine.hpp, and is much faster.

#include "sim/fluid/fluid_run.hpp"
#include "sim/run/replication.hpp"

namespace queuegrid {

/// Runs a replication on its own calendars, which is right as long as no job crosses the platform.
void run_directly(Replication& replication);

void run_directly(FluidRun& run);

}  // namespace queuegrid
