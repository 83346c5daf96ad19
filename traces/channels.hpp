#pragma once

// Loads the traces of a scenario's channels, and writes a fitted channel back as TOML.

#include <string>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Loads the trace of every channel that names one, fits its chain, and notes how the trace was read.
void load_traces(Scenario& scenario);

/// A [[channel]] table with the chain, which a scenario reads back to 15 digits.
[[nodiscard]] std::string channel_table(const Channel& channel);

}  // namespace queuegrid
