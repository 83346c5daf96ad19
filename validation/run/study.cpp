#include "validation/run/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <exception>

#include "analytic/network/predict.hpp"
#include "model/base/text.hpp"
#include "validation/results/diagram.hpp"
#include "validation/results/digest.hpp"
#include "validation/results/main_metrics.hpp"
#include "validation/results/value_text.hpp"
#include "validation/run/halves.hpp"
#include "validation/run/load.hpp"
#include "validation/run/replay.hpp"

namespace queuegrid {
namespace {

void add_notes(Outcome& outcome, const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    if (std::ranges::find(outcome.notes, note) == outcome.notes.end()) {
      outcome.notes.push_back(note);
    }
  }
}

void protect_inputs(const Scenario& scenario, const std::vector<Reference>& outputs) {
  for (const Reference& output : outputs) {
    for (const std::string& input : scenario.inputs) {
      if (std::error_code absent; std::filesystem::equivalent(input, output.name, absent)) {
        throw InputError({output.where,
                          "writing \"" + output.name + "\" would replace an input of the scenario",
                          "choose another name"});
      }
    }
  }
}

/// Says where a paper's formula calls a system unstable that ran to a steady state.
void note_false_alarms(Outcome& outcome) {
  for (const MetricOutcome& metric : outcome.metrics) {
    const auto& simulated = metric.simulated;
    for (const Check& check : metric.checks) {
      if (metric.metric.scope == Scope::tier && metric.metric.quantity == Quantity::response_time &&
          simulated && simulated->trust != Trust::none && check.prediction.kind == Kind::published &&
          !check.prediction.value && metric.checks[0].prediction.value) {
        outcome.findings.push_back(
            fmt::format("The paper calls this system unstable, but it runs well: {} is {}.",
                        metric.metric.name, ValueText("s", simulated->value).estimate(*simulated)));
      }
    }
  }
}

/// A percentile or state that was asked for must not just be absent.
void note_missing_formulas(Outcome& outcome) {
  std::vector<std::string> names;
  for (const MetricOutcome& each : outcome.metrics) {
    if (each.main && has_parameter(each.metric.quantity) && each.checks.empty() && !each.simulated) {
      names.push_back(each.metric.name);
    }
  }
  if (outcome.analyzed && !names.empty()) {
    outcome.notes.push_back(fmt::format("No formula gives {}.", join(names)));
  }
}

void report_doubts(const std::vector<Doubt>& doubts, Outcome& outcome) {
  if (doubts.empty()) {
    return;
  }
  const std::size_t others = doubts.size() - 1;
  outcome.findings.push_back(fmt::format(
      "The formulas cannot tell whether {} has a steady state: {}.{} Only a simulation can decide.",
      doubts[0].subject, doubts[0].reason,
      others == 0
          ? ""
          : fmt::format(" {} more {} in doubt too.", others, others == 1 ? "queue is" : "queues are")));
}

void keep_for_report(const Scenario& scenario, bool simulated, Outcome& outcome) {
  outcome.resolved = scenario.resolved;
  outcome.inputs = digest_files(scenario.inputs);
  outcome.diagram = diagram_of(scenario);
  if (simulated && !scenario.devices.empty() && fluid_runs_once(scenario)) {
    outcome.history = replay_history(scenario);
  }
}

}  // namespace

Outcome study_scenario(const Scenario& scenario, const StudyOptions& options) {
  Outcome outcome;
  protect_inputs(scenario, options.outputs);
  require_support(scenario, options.simulate ? options.simulation.engine : Engine::simgrid);
  outcome.title = scenario.title;
  outcome.tolerance = scenario.run.tolerance;
  outcome.seed = scenario.run.seed;
  if (!scenario.devices.empty()) {
    outcome.counted = scenario.sources.empty() ? "channel changes" : "jobs and channel changes";
  }
  if (!scenario.channels.empty() && scenario.channels.front().trace) {
    outcome.conventions = scenario.channels.front().trace->description;
  }
  add_notes(outcome, scenario.notes);
  const std::vector<Metric> metrics = list_metrics(scenario);
  for (const Metric& metric : metrics) {
    outcome.metrics.push_back({.metric = metric});
  }
  for (const std::size_t watched : watched_metrics(scenario, metrics)) {
    outcome.metrics[watched].main = true;
  }
  std::optional<Scenario> settled;  // with only the doubts that the simulation left
  if (options.simulate) {
    const Estimates estimates = simulate(scenario, metrics, options.simulation);
    if (!scenario.doubts.empty()) {
      settled.emplace(scenario).doubts = estimates.doubts;
    }
    outcome.simulated = true;
    outcome.engine = name_of(options.simulation.engine);
    outcome.jobs = estimates.jobs;
    outcome.replications = estimates.replications;
    add_notes(outcome, estimates.notes);
    for (std::size_t index = 0; index < metrics.size(); ++index) {
      outcome.metrics[index].simulated = estimates.metrics[index];
    }
    for (const auto& [index, curve] : estimates.curves) {
      outcome.metrics[index].curve = curve;
    }
  }
  if (!options.simulate) {
    report_doubts(scenario.doubts, outcome);
  }
  if (options.analyze) {
    const Predictions predictions = predict(settled ? *settled : scenario, metrics);
    outcome.analyzed = true;
    add_notes(outcome, predictions.notes);
    for (std::size_t index = 0; index < metrics.size(); ++index) {
      for (const Prediction& prediction : predictions.metrics[index]) {
        outcome.metrics[index].checks.push_back({.prediction = prediction});
      }
    }
  }
  choose_main_metrics(scenario, outcome);
  note_missing_formulas(outcome);
  std::erase_if(outcome.metrics,
                [](const MetricOutcome& metric) { return !metric.simulated && metric.checks.empty(); });
  note_fit_gaps(outcome);
  note_false_alarms(outcome);
  if (options.halves) {
    add_halves(scenario, outcome);
  }
  if (options.for_report) {
    keep_for_report(scenario, options.simulate, outcome);
  }
  return outcome;
}

Outcome study(const std::filesystem::path& path, const StudyOptions& options) {
  return study(
      path.string(), [&] { return load_scenario(path, options.overrides); }, options);
}

Outcome study(const std::string& name, const std::function<Scenario()>& load, const StudyOptions& options) {
  return outcome_of(name, [&] { return study_scenario(load(), options); });
}

Outcome outcome_of(const std::string& name, const std::function<Outcome()>& work) {
  try {
    Outcome outcome = work();
    outcome.scenario = name;
    return outcome;
  } catch (const UnstableError& error) {
    return {.scenario = name, .status = Status::unstable, .reason = error.what()};
  } catch (const InputError& error) {
    return {.scenario = name, .status = Status::refused, .reason = error.what()};
  } catch (const std::exception& error) {
    return {.scenario = name,
            .status = Status::failed,
            .reason = printable(name + ": the run failed: " + error.what())};
  }
}

}  // namespace queuegrid
