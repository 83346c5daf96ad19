#pragma once

#include "sim/replication.hpp"

namespace queuegrid {

/// Runs a replication on SimGrid: an actor for each source, and one for each lane, whose bursts are Execs on
/// the VM's host. Call it at most once in a process.
void run_on_simgrid(Replication& replication);

}  // namespace queuegrid
