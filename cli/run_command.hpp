#pragma once

#include "cli/arguments.hpp"

namespace queuegrid {

/// Carries out the command, writes the results, and returns the exit status.
[[nodiscard]] int run_command(const Arguments& arguments);

}  // namespace queuegrid
