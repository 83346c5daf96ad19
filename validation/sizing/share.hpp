#pragma once

// One capacity for many traces: the least that meets the targets on a share of them.

#include <string>
#include <vector>

#include "validation/results/outcome.hpp"

namespace queuegrid {

/// From the outcomes of sizing each trace, for targets that more capacity never breaks. Only the traces with
/// a steady state count. The result has a finding and, if any trace counts, a `size`; `name` is its scenario.
[[nodiscard]] Outcome size_for_share(const std::vector<Outcome>& outcomes, double share,
                                     const std::string& name);

}  // namespace queuegrid
