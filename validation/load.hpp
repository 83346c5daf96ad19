#pragma once

#include <filesystem>
#include <vector>

#include "model/scenario_reader.hpp"

namespace queuegrid {

/// Loads the files that a scenario names, places its VMs, and checks its routes and that it has a steady
/// state.
[[nodiscard]] Scenario complete_scenario(Scenario scenario);

/// Reads and completes it.
[[nodiscard]] Scenario load_scenario(const std::filesystem::path& path,
                                     const std::vector<Override>& overrides = {});

}  // namespace queuegrid
