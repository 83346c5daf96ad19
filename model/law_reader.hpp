#pragma once

#include <string>
#include <vector>

#include "model/law.hpp"
#include "model/toml_fields.hpp"

namespace queuegrid {

/// Reads a law of gaps (`dimension` is time) or of work, from a table or a bare value.
/// Adds to `notes` where the text could be meant another way.
[[nodiscard]] Law read_law(const Field& field, Dimension dimension, std::vector<std::string>& notes);

}  // namespace queuegrid
