#pragma once

#include "sim/replication.hpp"

namespace queuegrid {

/// Runs a replication on its own calendars, which is right as long as every core is dedicated.
void run_directly(Replication& replication);

}  // namespace queuegrid
