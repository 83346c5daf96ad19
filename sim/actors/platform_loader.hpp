#pragma once

// Asks SimGrid for a platform's hosts and routes, and stores them in the scenario.
//
// SimGrid allows one engine in a process and may abort on bad input, so it is asked in a worker process.
// complete_scenario() loads the platform before it places the VMs, and finds the routes afterwards.

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Loads the platform that the scenario names, if any. SimGrid reads it in a worker, so that whatever it
/// objects to, by exception or by abort, becomes an InputError.
void load_platform(Scenario& scenario);

/// The profile files that a platform file names, whether in use or not. None if it cannot be read.
[[nodiscard]] std::vector<std::string> list_profile_files(const Reference& platform_file);

/// Finds and checks, in the same way, the routes that the placed scenario needs.
void find_routes(Scenario& scenario);

}  // namespace queuegrid
