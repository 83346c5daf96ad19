#pragma once

// Which VMs a job can reach by following their `to`, and whether it can always leave again.

#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Refuses, by name, a loop of VMs that no job can leave.
void require_exits(const std::vector<Vm>& vms);

/// `first`, and every VM that jobs can reach from it, nearest first.
[[nodiscard]] std::vector<std::size_t> reachable_from(const std::vector<Vm>& vms, std::size_t first);

}  // namespace queuegrid
