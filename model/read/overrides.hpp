#pragma once

#include <toml++/toml.h>

#include "model/read/scenario_reader.hpp"

namespace queuegrid {

/// Changes the parsed file, so that the new value gets the same checks as a written one.
void apply_override(toml::table& root, const Override& change);

}  // namespace queuegrid
