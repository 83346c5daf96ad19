#pragma once

// Completes a scenario that has been read, so that it can be simulated or predicted.
//
// complete_scenario() loads its job lists, traces and platform, places its VMs, solves the traffic equations
// and finds the routes. Last it checks for a steady state. A "completed" scenario, elsewhere in the code, is
// one that has been through these steps.

#include <filesystem>
#include <map>
#include <vector>

#include "model/read/scenario_reader.hpp"

namespace queuegrid {

/// Keeps the platforms that have been loaded, each of which costs a process.
class PlatformCache {
 public:
  /// As load_platform.
  void load(Scenario& scenario);

 private:
  std::map<std::string, Scenario> known_;  ///< by path; each has only the platform and its notes
};

/// Loads the files that a scenario names, places its VMs, and checks its routes. Throws UnstableError
/// if it surely has no steady state, and lists in `doubts` the queues that may have none.
[[nodiscard]] Scenario complete_scenario(Scenario scenario, PlatformCache* platforms = nullptr);

/// Reads and completes it.
[[nodiscard]] Scenario load_scenario(const std::filesystem::path& path,
                                     const std::vector<Override>& overrides = {});

}  // namespace queuegrid
