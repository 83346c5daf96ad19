#pragma once

// The SimGrid engine, which runs one replication as SimGrid actors.
//
// The Replication or FluidRun holds the model, as it does for sim/direct/engine.hpp; here SimGrid moves the
// clock and shares the hosts and links. A lane is one core of an FCFS VM, or all cores of a VM that shares
// them. Each of these functions runs once in a process, after load_world().

#include "sim/fluid/fluid_run.hpp"
#include "sim/run/replication.hpp"

namespace queuegrid {

/// An actor for each source and lane. Work orders are Execs on the VM's host, and transfers are Comms.
void run_on_simgrid(Replication& replication);

void run_on_simgrid(FluidRun& run);

}  // namespace queuegrid
