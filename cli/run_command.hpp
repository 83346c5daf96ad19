#pragma once

// Carries out a parsed command line and writes its results.

#include "cli/arguments.hpp"

namespace queuegrid {

/// To standard output. Throws RunError if it cannot.
void print(std::string_view text);

/// Carries out the command, writes the results, and returns the exit status.
[[nodiscard]] int run_command(const Arguments& arguments);

}  // namespace queuegrid
