#pragma once

// The simulator's entry point: a completed scenario goes in, and estimates with intervals come out.
//
// simulate() checks that the chosen engine can run the scenario, and makes a pilot run if a queue may be
// unstable. It then runs replications in worker processes through experiment.hpp. docs/statistics.md
// describes the method.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "model/system/metrics.hpp"
#include "model/system/results.hpp"
#include "model/system/scenario.hpp"

namespace queuegrid {

enum class Engine : std::uint8_t { simgrid, direct };

/// In the order of the enumeration.
[[nodiscard]] const std::vector<std::string>& engine_names();

[[nodiscard]] std::string_view name_of(Engine engine);

struct Progress {
  std::uint64_t done = 0;           ///< jobs simulated
  std::uint64_t planned = 0;        ///< up to the end of this round; more rounds may follow
  std::optional<double> precision;  ///< reached by the rounds before it
};

struct SimulationOptions {
  Engine engine = Engine::simgrid;
  std::size_t workers = 0;  ///< processes; 0 is one for each core
  /// Gets the job log as CSV, a piece at a time. May be empty.
  std::function<void(std::string_view)> job_log;
  std::function<void(const Progress&)> progress;  ///< may be empty
};

/// Throws InputError, with the reason, if the engine cannot simulate the placed scenario.
void require_support(const Scenario& scenario, Engine engine);

/// Simulates a completed scenario as its run settings say. Throws UnstableError if a queue in doubt keeps
/// growing, and RunError if a run fails.
[[nodiscard]] Estimates simulate(const Scenario& scenario, const std::vector<Metric>& metrics,
                                 const SimulationOptions& options = {});

}  // namespace queuegrid
