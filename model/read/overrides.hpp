#pragma once

// Applies a change from the command line or a campaign, such as --set app.cores=6, to a scenario's TOML.

#include <toml++/toml.h>

#include "model/read/scenario_reader.hpp"

namespace queuegrid {

/// Changes the parsed file, so that the new value gets the same checks as a written one.
void apply_override(toml::table& root, const Override& change);

}  // namespace queuegrid
