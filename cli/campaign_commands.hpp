#pragma once

// The commands that run campaigns or rebuild their report: `campaign`, `papers` and `report`.

#include "cli/arguments.hpp"

namespace queuegrid {

/// `campaign` and `papers`. Returns the exit status, like the next.
[[nodiscard]] int run_campaigns(const Arguments& arguments);

/// `report`.
[[nodiscard]] int rebuild_report(const Arguments& arguments);

}  // namespace queuegrid
