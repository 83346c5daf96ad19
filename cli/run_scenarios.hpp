#pragma once

#include "cli/arguments.hpp"

namespace queuegrid {

/// Carries out validate, simulate or analyze, writes the results, and returns the exit status.
[[nodiscard]] int run_scenarios(const Arguments& arguments);

}  // namespace queuegrid
