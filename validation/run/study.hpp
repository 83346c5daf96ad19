#pragma once

// Takes one scenario from its file to an Outcome: loads it, simulates it and evaluates its formulas.
//
// This is where the simulator and the formulas meet; replays, sizing and campaigns come through here too.
// study() reports a bad input or a failed run as the outcome's status, so that a command can go on with its
// other inputs.

#include <filesystem>
#include <vector>

#include "model/read/scenario_reader.hpp"
#include "sim/experiment/simulate.hpp"
#include "validation/results/outcome.hpp"

namespace queuegrid {

struct StudyOptions {
  bool simulate = true;
  bool analyze = true;
  bool for_report = false;  ///< also keeps the inputs' hashes, a diagram and a trace's history
  std::vector<Override> overrides;
  SimulationOptions simulation;
  std::vector<Reference> outputs;  ///< files that the caller will write; a scenario that reads one is refused
  bool halves = false;             ///< for the scenario of `replay`: also replays each half of its trace
};

/// Loads one scenario, then simulates it, predicts it or both. A refusal or a failure becomes the outcome's
/// status. Verdicts come from `compare`, once all outcomes are in.
[[nodiscard]] Outcome study(const std::filesystem::path& path, const StudyOptions& options = {});

/// The same for a scenario that `load` makes, which has applied the overrides itself.
[[nodiscard]] Outcome study(const std::string& name, const std::function<Scenario()>& load,
                            const StudyOptions& options);

/// The work of `study` on a completed scenario. It throws where that gives a status.
[[nodiscard]] Outcome study_scenario(const Scenario& scenario, const StudyOptions& options);

/// Runs `work`, and turns what it throws into an outcome with that status.
[[nodiscard]] Outcome outcome_of(const std::string& name, const std::function<Outcome()>& work);

}  // namespace queuegrid
