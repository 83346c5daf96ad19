#pragma once

// Turns a scenario's TOML into a checked Scenario.
//
// It parses the text, applies the overrides and reads the elements, and throws InputError at the first
// mistake. The result cannot be run yet: complete_scenario() in validation/run/load.hpp loads the files that
// it names and places its VMs.

#include <filesystem>
#include <string>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// A change to a scenario from outside its file.
struct Override {
  std::string key;    ///< such as "app.cores", "web.arrivals.rate" or "run.seed"
  std::string value;  ///< TOML, or else plain text
  /// What to blame for a bad value, such as "--seed x". It starts with "--"; see model/base/origin.hpp.
  std::string option;
};

/// Reads and checks a scenario. Its platform and job lists are named but not loaded, and no VM is placed.
[[nodiscard]] Scenario read_scenario(const std::filesystem::path& path,
                                     const std::vector<Override>& overrides = {});

/// The same from text. `origin` stands for the file in messages and paths; one that starts with "--" has no
/// lines.
[[nodiscard]] Scenario parse_scenario(std::string_view text, const std::string& origin,
                                      const std::vector<Override>& overrides = {});

}  // namespace queuegrid
