#pragma once

#include "sim/fluid/fluid_run.hpp"
#include "sim/run/replication.hpp"

namespace queuegrid {

/// Runs a replication on its own calendars, which is right as long as no job crosses the platform.
void run_directly(Replication& replication);

void run_directly(FluidRun& run);

}  // namespace queuegrid
