#pragma once

// Each of these runs once in a process, after load_world.

#include "sim/fluid/fluid_run.hpp"
#include "sim/run/replication.hpp"

namespace queuegrid {

/// An actor for each source and lane. Bursts are Execs on the VM's host, and transfers are Comms.
void run_on_simgrid(Replication& replication);

void run_on_simgrid(FluidRun& run);

}  // namespace queuegrid
