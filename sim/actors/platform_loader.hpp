#pragma once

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
