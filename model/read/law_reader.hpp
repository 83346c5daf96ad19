#pragma once

// Reads a probability law from TOML, such as { law = "exponential", mean = "200ms" }.

#include "model/read/toml_fields.hpp"
#include "model/system/scenario.hpp"

namespace queuegrid {

/// Reads a law of gaps (`dimension` is time) or of work, from a table or a bare value.
/// Adds to the scenario the file that it reads, and a note where the text could be meant another way.
[[nodiscard]] Law read_law(const Field& field, Dimension dimension, Scenario& scenario);

}  // namespace queuegrid
