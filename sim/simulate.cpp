#include "sim/simulate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/placement.hpp"
#include "sim/actors/engine.hpp"
#include "sim/actors/world.hpp"
#include "sim/direct/engine.hpp"
#include "sim/experiment.hpp"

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

/// The listed jobs. Refuses a replay whose random sources would send more than the budget meanwhile.
std::uint64_t count_replayed_jobs(const Scenario& scenario) {
  std::uint64_t listed = 0;
  double last_arrival = 0;
  for (const Source& source : scenario.sources) {
    listed += source.list ? source.count * source.list->jobs.size() : 0;
    last_arrival = std::max(last_arrival, source.list ? source.list->jobs.back().arrival : 0);
  }
  double others = 0;
  for (const Source& source : scenario.sources) {
    others += arrival_rate(source) * last_arrival;
    if (others > static_cast<double>(scenario.run.max_jobs)) {
      throw InputError(
          {source.where,
           fmt::format(
               "the random sources would send over {:.2g} jobs before the job list ends, and max_jobs is {}",
               others, scenario.run.max_jobs),
           "shorten the list, or raise max_jobs"});
    }
  }
  return listed + static_cast<std::uint64_t>(others);
}

Subject job_subject(const Scenario& scenario, Engine engine) {
  Subject subject{.needs = assess_job_needs(scenario)};
  if (replays_job_list(scenario)) {
    subject.once = count_replayed_jobs(scenario);
    subject.needs.warnings.emplace_back(
        "The job list ran once. Time averages are from time 0 until its last job left.");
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

}  // namespace

std::string_view name_of(Engine engine) {
  return engine == Engine::simgrid ? "simgrid" : "direct";
}

void require_support(const Scenario& scenario, Engine engine) {
  if (const auto effect = find_hardware_effect(scenario)) {
    const char* limit = engine == Engine::direct
                            ? "the direct engine has dedicated cores; such hardware is for "
                              "--engine simgrid, where it is not built yet"
                            : "support for that is not built yet";
    throw InputError({effect->where, fmt::format("{}; {}", effect->cause, limit), effect->fix});
  }
  for (const Source& source : scenario.sources) {
    if (engine == Engine::direct && crosses_platform(scenario, source)) {
      throw InputError(
          {source.sized_at.value_or(source.where),
           fmt::format("the jobs of {} contend for the platform's links, and the direct engine has none",
                       source.name),
           "use --engine simgrid, or remove size so that jobs move instantly"});
    }
  }
}

Estimates simulate(const Scenario& scenario, const std::vector<Metric>& metrics,
                   const SimulationOptions& options) {
  require_support(scenario, options.engine);
  const std::vector<std::size_t> watched = watched_metrics(scenario, metrics);
  Estimates all{.metrics = std::vector<std::optional<Estimate>>(metrics.size())};
  if (options.job_log) {
    options.job_log(job_log_header);
  }
  // Jobs and fluid never meet, so each has a run of its own.
  for (const bool fluid : {false, true}) {
    if (fluid ? scenario.devices.empty() : scenario.sources.empty()) {
      continue;
    }
    Subject subject = (fluid ? fluid_subject : job_subject)(scenario, options.engine);
    std::vector<std::size_t> places;
    for (std::size_t index = 0; index < metrics.size(); ++index) {
      if (is_fluid(metrics[index]) == fluid) {
        subject.watched.insert(subject.watched.end(), std::ranges::count(watched, index), places.size());
        subject.metrics.push_back(metrics[index]);
        places.push_back(index);
      }
    }
    if (options.engine == Engine::simgrid) {
      subject.prepare = [&scenario] { load_world(scenario); };
    }
    const Estimates part = run_experiment(subject, scenario.run, options);
    for (std::size_t index = 0; index < places.size(); ++index) {
      all.metrics[places[index]] = part.metrics[index];
    }
    all.jobs += part.jobs;
    all.simulated_jobs += part.simulated_jobs;
    all.replications += part.replications;
    all.notes.insert(all.notes.end(), part.notes.begin(), part.notes.end());
  }
  return all;
}

}  // namespace queuegrid
