#pragma once

#include <filesystem>
#include <vector>

#include "model/scenario_reader.hpp"

namespace queuegrid {

/// Reads a scenario with its platform and job lists, places its VMs and checks that it has a steady state.
[[nodiscard]] Scenario load_scenario(const std::filesystem::path& path,
                                     const std::vector<Override>& overrides = {});

}  // namespace queuegrid
