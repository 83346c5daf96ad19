#include "sim/experiment/simulate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "model/traffic/randomness.hpp"
#include "model/traffic/traffic.hpp"
#include "sim/actors/engine.hpp"
#include "sim/actors/world.hpp"
#include "sim/direct/engine.hpp"
#include "sim/experiment/experiment.hpp"
#include "sim/experiment/feasibility.hpp"
#include "sim/experiment/pilot.hpp"

namespace queuegrid {
namespace {

template <class Run>
Record run_one(const Scenario& scenario, Engine engine, const ReplicationPlan& plan,
               ReplicationOutlets outlets) {
  Run run(scenario, plan, std::move(outlets));
  if (engine == Engine::simgrid) {
    run_on_simgrid(run);
  } else {
    run_directly(run);
  }
  return run.result();
}

Subject job_subject(const Scenario& scenario, Engine engine) {
  Subject subject{.needs = assess_job_needs(scenario)};
  if (replays_job_list(scenario)) {
    subject.once = count_replayed_jobs(scenario);
    subject.repeats = job_replay_is_random(scenario);
    subject.needs.warnings.push_back(
        fmt::format("The job list ran once{}. Time averages are from time 0 until its last job left.",
                    subject.repeats ? " in each replication, with other random choices" : ""));
  }
  subject.make_estimator = [&scenario, needs = subject.needs] { return make_job_estimator(scenario, needs); };
  subject.run = std::bind_front(run_one<Replication>, std::cref(scenario), engine);
  return subject;
}

Subject fluid_subject(const Scenario& scenario, Engine engine) {
  Subject subject{.needs = assess_fluid_needs(scenario)};
  const auto replayed = [&](const Device& device) { return scenario.channels[device.channel].replayed; };
  std::vector<std::string>& notes = subject.needs.warnings;
  if (fluid_runs_once(scenario)) {
    subject.once =
        3 * scenario.channels[std::ranges::find_if(scenario.devices, replayed)->channel].trace->rows.size();
    subject.repeats = fluid_replay_is_random(scenario);
    notes.emplace_back(
        fluid_makes_one_pass(scenario)
            ? "The trace ran for one pass, from empty buffers and without a final drain."
            : "The trace ran in a loop until the backlogs repeated, and one such pass was measured.");
  } else if (std::ranges::any_of(scenario.devices, replayed)) {
    notes.emplace_back(
        "The channels have no common period, so each replication starts each trace at a random point.");
  }
  subject.make_estimator = [&scenario, needs = subject.needs] {
    return make_fluid_estimator(scenario, needs);
  };
  subject.run = std::bind_front(run_one<FluidRun>, std::cref(scenario), engine);
  return subject;
}

/// Jobs and fluid never meet, so each has a run of its own.
Estimates run_both(const Scenario& scenario, const RunSettings& run, const std::vector<Metric>& metrics,
                   const std::vector<std::size_t>& watched, const SimulationOptions& options) {
  Estimates all{.metrics = std::vector<std::optional<Estimate>>(metrics.size())};
  for (const bool fluid : {false, true}) {
    std::vector<std::size_t> places;
    for (std::size_t index = 0; index < metrics.size(); ++index) {
      const Quantity quantity = metrics[index].quantity;
      if (is_fluid(metrics[index]) == fluid && quantity != Quantity::scalability &&
          quantity != Quantity::complexity) {
        places.push_back(index);
      }
    }
    if (places.empty()) {
      continue;
    }
    Subject subject = (fluid ? fluid_subject : job_subject)(scenario, options.engine);
    for (const std::size_t index : places) {
      subject.watched.insert(subject.watched.end(), std::ranges::count(watched, index),
                             subject.metrics.size());
      subject.metrics.push_back(metrics[index]);
    }
    if (options.engine == Engine::simgrid) {
      subject.prepare = [&scenario] { load_world(scenario); };
    }
    const Estimates part = run_experiment(subject, run, options);
    for (std::size_t index = 0; index < places.size(); ++index) {
      all.metrics[places[index]] = part.metrics[index];
    }
    for (const auto& [index, curve] : part.curves) {
      all.curves[places[index]] = curve;
    }
    for (const auto& [index, shares] : part.shares_within) {
      all.shares_within[places[index]] = shares;
    }
    all.jobs += part.jobs;
    all.simulated_jobs += part.simulated_jobs;
    all.replications += part.replications;
    all.notes.insert(all.notes.end(), part.notes.begin(), part.notes.end());
  }
  return all;
}

/// One average client in place of all that reach the tier, with random numbers of its own.
Scenario with_one_client(Scenario scenario, std::size_t tier, const RunSettings& run) {
  const double clients = count_clients(scenario, scenario.vms[tier]);
  for (const std::size_t index : scenario.vms[tier].classes) {
    Source& source = scenario.sources[index];
    if (const double share = static_cast<double>(std::exchange(source.count, 1)) / clients; share < 1) {
      source.arrivals =
          scaled(source.arrivals.modulation ? Law{.mean = source.arrivals.mean} : source.arrivals, 1 / share);
    }
  }
  solve_traffic(scenario);
  scenario.run = run;
  scenario.run.seed = ~run.seed;
  if (run.jobs) {
    const double affordable = static_cast<double>(run.max_jobs) / (1 + assess_job_needs(scenario).updates);
    scenario.run.jobs = std::min(*run.jobs, 2 + static_cast<std::uint64_t>(affordable));
  }
  return scenario;
}

/// Equation 3 of docs/models/schedulers.md, from two independent response times.
std::optional<Estimate> scalability(double clients, const std::optional<Estimate>& alone,
                                    const std::optional<Estimate>& loaded) {
  if (!alone || !loaded) {
    return std::nullopt;
  }
  const double value = clients * alone->value / loaded->value;
  return Estimate{.value = value,
                  .half_width = value * std::hypot(alone->half_width.value_or(0) / alone->value,
                                                   loaded->half_width.value_or(0) / loaded->value),
                  .standard_error = value * std::hypot(alone->standard_error / alone->value,
                                                       loaded->standard_error / loaded->value),
                  .degrees_of_freedom = std::min(alone->degrees_of_freedom, loaded->degrees_of_freedom),
                  .trust = std::min(alone->trust, loaded->trust)};
}

/// For a scenario that has no doubts.
Estimates simulate_steady(const Scenario& scenario, const std::vector<Metric>& metrics,
                          const SimulationOptions& options) {
  std::vector<std::size_t> watched = watched_metrics(scenario, metrics);
  // Scalability is a ratio of response times from two runs, so each must be tighter.
  std::vector<std::pair<std::size_t, std::size_t>> ratios;  // its index, and that of the response time
  for (std::size_t& index : watched) {
    if (metrics[index].quantity == Quantity::scalability) {
      const auto time = std::ranges::find_if(metrics, [&](const Metric& metric) {
        return metric.scope == Scope::tier && metric.element == metrics[index].element;
      });
      ratios.emplace_back(std::exchange(index, time - metrics.begin()), time - metrics.begin());
    }
  }
  RunSettings run = scenario.run;
  run.precision /= ratios.empty() ? 1 : std::numbers::sqrt2;
  if (options.job_log) {
    options.job_log(job_log_header);
  }
  Estimates all = run_both(scenario, run, metrics, watched, options);
  for (const auto& [ratio, time] : ratios) {
    const Scenario alone = with_one_client(scenario, metrics[ratio].element, run);
    const Estimates single = run_both(alone, alone.run, {metrics[time]}, {0},
                                      {options.engine, options.workers, nullptr, options.progress});
    all.metrics[ratio] = scalability(count_clients(scenario, scenario.vms[metrics[ratio].element]),
                                     single.metrics[0], all.metrics[time]);
    all.simulated_jobs += single.simulated_jobs;
    for (const std::string& note : single.notes) {
      all.notes.push_back("With one client: " + note);
    }
  }
  return all;
}

}  // namespace

const std::vector<std::string>& engine_names() {
  static const std::vector<std::string> names{"simgrid", "direct"};
  return names;
}

std::string_view name_of(Engine engine) {
  return engine_names().at(static_cast<std::size_t>(engine));
}

Estimates simulate(const Scenario& scenario, const std::vector<Metric>& metrics,
                   const SimulationOptions& options) {
  require_support(scenario, options.engine);
  require_affordable(scenario);
  if (scenario.doubts.empty()) {
    return simulate_steady(scenario, metrics, options);
  }
  const PilotResult pilot = run_pilot(scenario, options);
  Estimates all = simulate_steady(pilot.measured, metrics, options);
  all.simulated_jobs += pilot.jobs;
  all.doubts = pilot.doubts;
  for (const Doubt& doubt : pilot.doubts) {
    all.notes.push_back(
        fmt::format("No run within max_jobs could tell whether {} has a steady state: {}. Raise max_jobs.",
                    doubt.subject, doubt.reason));
  }
  return all;
}

}  // namespace queuegrid
