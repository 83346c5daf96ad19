#include "validation/sizing/trials.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>

#include "analytic/network/predict.hpp"
#include "model/base/text.hpp"
#include "model/stability/stability.hpp"
#include "model/traffic/randomness.hpp"
#include "model/traffic/traffic.hpp"
#include "sim/experiment/feasibility.hpp"
#include "sim/experiment/pilot.hpp"
#include "sim/run/replication.hpp"
#include "validation/results/compare.hpp"

namespace queuegrid {
namespace {

bool is_slack(const Scenario& scenario, const Resource& resource, double size) {
  if (resource.kind == Resource::Kind::waiting_room) {
    return size >= 64;
  }
  if (resource.kind == Resource::Kind::capacity) {
    return size > 4 * offloaded_to(scenario.devices, &Device::instance, resource.element);
  }
  const Vm& vm = scenario.vms[resource.element];
  double load = 0;
  for (std::size_t copy = 0; copy < vm.count; ++copy) {
    load += offered_load(scenario, vm, copy) - update_load(vm, copy);
  }
  const bool capped = resource.kind == Resource::Kind::speed &&
                      size > std::ranges::max(vm.seats, {}, &CopyPlacement::speed).speed;
  return capped || (replays_job_list(scenario)
                        ? resource.step > 0 && size >= static_cast<double>(count_listed_jobs(scenario))
                        : load < 0.25 * static_cast<double>(vm.count * vm.cores));
}

/// Of a scenario that replays an input.
bool has_random_parts(const Scenario& scenario) {
  return scenario.sources.empty() ? fluid_replay_is_random(scenario) : job_replay_is_random(scenario);
}

/// The best of a metric's predictions that is not a paper's; null if there is none.
const Prediction* best_of(const std::vector<Prediction>& all) {
  const auto best = std::ranges::min_element(all, {}, &Prediction::kind);
  return best != all.end() && best->kind != Kind::published ? &*best : nullptr;
}

}  // namespace

Trials::Trials(ScenarioReader read, const SizeRequest& request, const SimulationOptions& options,
               PlatformCache& platforms)
    : read_(std::move(read)),
      request_(request),
      options_(options),
      platforms_(platforms),
      resource_(find_resource(read_({}), request)) {
  options_.job_log = nullptr;
  std::ranges::transform(request.targets, std::back_inserter(goals_), parse_goal);
  if (resource_.kind == Resource::Kind::capacity) {
    with_any_capacity_ = complete_at(1e9 * resource_.start);
  }
  find_a_stable_size();
}

/// Also checks the goals, and starts the search there.
void Trials::find_a_stable_size() {
  std::exception_ptr failure;
  const auto stable = search_least(resource_, {.start = resource_.start, .tolerance = 0.5}, [&](double size) {
    try {
      const Scenario scenario = load(size);
      replay_ = scenario.sources.empty() ? fluid_runs_once(scenario) : replays_job_list(scenario);
      return Fit::enough;
    } catch (const UnstableError&) {
      failure = std::current_exception();
      return Fit::too_small;
    } catch (const InputError&) {
      failure = failure ? failure : std::current_exception();
      return Fit::impossible;
    }
  });
  if (!stable) {
    try {
      std::rethrow_exception(failure);
    } catch (const UnstableError& error) {
      if (!request_.most) {
        throw;
      }
      throw UnstableError({request_.most->where,
                           fmt::format("no {} up to {} is enough: {}", resource_.key, request_.most->name,
                                       error.problem().cause),
                           "allow a larger size"});
    }
  }
  resource_.start = resource_.step > 0 ? *stable : std::max(*stable, resource_.start);
  const Scenario first = load(resource_.start);
  static_cast<void>(metrics_of(first));
  random_replay_ = replay_ && has_random_parts(first);
  more_can_hurt_ = resource_.kind != Resource::Kind::capacity &&
                   (first.platform || first.vms.size() > 1 || first.vms[0].tier);
}

Scenario Trials::complete_at(double size) {
  Scenario scenario = read_({resource_.set_to(size)});
  std::ranges::transform(goals_, std::back_inserter(scenario.run.named), &Goal::metric);
  return complete_scenario(std::move(scenario), &platforms_);
}

Scenario Trials::load(double size) {
  if (!with_any_capacity_) {
    return complete_at(size);
  }
  Scenario scenario = *with_any_capacity_;
  scenario.instances[resource_.element].capacity = size;
  scenario.doubts = require_steady_state(scenario);
  return scenario;
}

std::vector<Metric> Trials::metrics_of(const Scenario& scenario) const {
  const std::vector<Metric> all = list_metrics(scenario);
  std::vector<Metric> own;
  for (std::size_t index = 0; index < goals_.size(); ++index) {
    const auto found = std::ranges::find(all, goals_[index].metric, &Metric::name);
    if (found == all.end()) {
      std::vector<std::string> names;
      std::ranges::transform(all, std::back_inserter(names), &Metric::name);
      throw InputError({request_.targets[index].where,
                        fmt::format("the scenario has no metric \"{}\"", goals_[index].metric),
                        suggest_metric(goals_[index].metric, names)});
    }
    own.push_back(*found);
  }
  return own;
}

std::vector<std::size_t> Trials::missed(const Result& result) const {
  std::vector<std::size_t> goals;
  for (std::size_t index = 0; index < result.values.size(); ++index) {
    if (!meets(result.values[index], goals_[index])) {
      goals.push_back(index);
    }
  }
  return goals;
}

Fit Trials::by_formula(double size) {
  return try_size(size, formulas_, &Trials::predict_goals);
}

Fit Trials::by_simulation(double size) {
  return try_size(size, simulations_, &Trials::simulate_goals);
}

Fit Trials::try_size(double size, Results& results, void (Trials::*evaluate)(Scenario&, Result&)) {
  const auto [entry, is_new] = results.try_emplace(size);
  Result& result = entry->second;
  if (!is_new) {
    return result.fit;
  }
  try {
    Scenario scenario = load(size);
    result.slack = is_slack(scenario, resource_, size);
    (this->*evaluate)(scenario, result);
  } catch (const UnstableError& error) {
    result.problem = error.problem();
    result.unstable = true;
    return result.fit = fit_of_unstable(results, size);
  } catch (const InputError& error) {
    if (size <= resource_.start) {
      throw;
    }
    result.problem = error.problem();
    return result.fit = Fit::impossible;
  }
  if (result.values.empty()) {
    return result.fit = lacks_formula_ ? Fit::useless : Fit::too_small;
  }
  spdlog::debug("{} = {}: {} is {}", resource_.key, size, goals_[0].metric, result.values[0].estimate.value);
  if (std::ranges::none_of(missed(result),
                           [&](std::size_t goal) { return improves(resource_, goals_[goal]); })) {
    return result.fit = Fit::enough;
  }
  return result.fit = has_levelled_off(results, size) ? Fit::useless : Fit::too_small;
}

/// A size without a steady state is too large if a smaller one has one, as when it floods the next stage.
Fit Trials::fit_of_unstable(const Results& results, double size) {
  const auto smaller = std::ranges::subrange(results.begin(), results.find(size));
  if (std::ranges::any_of(smaller, [](const auto& entry) { return !entry.second.values.empty(); })) {
    return Fit::impossible;
  }
  const bool long_idle = std::ranges::any_of(
      smaller, [&](const auto& entry) { return entry.second.slack && entry.first <= size / 3; });
  return long_idle ? Fit::useless : Fit::too_small;
}

/// Whether a goal that is missed has not come nearer while a resource that was already idle grew threefold.
bool Trials::has_levelled_off(const Results& results, double size) const {
  const Result& now = results.at(size);
  // A formula that tends to 0 would reach it only by underflow.
  if (std::ranges::any_of(missed(now), [&](std::size_t goal) {
        return goals_[goal].bound == 0 && now.values[goal].estimate.value > 0 &&
               now.values[goal].estimate.value < 1e-30;
      })) {
    return true;
  }
  const auto beyond = results.upper_bound(size / 3);
  if (beyond == results.begin()) {
    return false;
  }
  const Result& before = std::prev(beyond)->second;
  return before.slack && !before.values.empty() && std::ranges::any_of(missed(now), [&](std::size_t goal) {
           const Estimate& first = before.values[goal].estimate;
           const Estimate& second = now.values[goal].estimate;
           const double gain = goals_[goal].excess(first.value) - goals_[goal].excess(second.value);
           // While every job is late, more speed shows no gain.
           const bool all_late = resource_.kind == Resource::Kind::speed &&
                                 goals_[goal].quantity == Quantity::deadline_miss && first.value > 0.9;
           return improves(resource_, goals_[goal]) && !all_late &&
                  gain <= std::max(1e-4 * second.value, reach_of(first) + reach_of(second));
         });
}

void Trials::predict_goals(Scenario& scenario, Result& result) {
  bool any_exact = false;
  for (const std::vector<Prediction>& all : predict(scenario, metrics_of(scenario)).metrics) {
    const Prediction* best = best_of(all);
    any_exact |= best != nullptr && best->kind == Kind::exact;
    result.exact &= best != nullptr && best->kind == Kind::exact && scenario.doubts.empty();
    if (best != nullptr) {
      result.values.push_back({.estimate = {.value = best->value.value_or(never)}});
    }
  }
  mixes_exact_goals_ |= any_exact && !result.exact;
  if (result.values.size() < goals_.size()) {
    // A queue in doubt may lack a formula only because it is too small.
    lacks_formula_ |= scenario.doubts.empty() || result.slack;
    result.values.clear();
  }
}

/// By goal. No interval could clear a bound that such a value just meets, as a throughput may.
std::vector<std::optional<double>> Trials::exact_values(const Scenario& scenario) const {
  std::vector<std::optional<double>> values(goals_.size());
  if (mixes_exact_goals_) {
    std::ranges::transform(predict(scenario, metrics_of(scenario)).metrics, values.begin(),
                           [](const std::vector<Prediction>& all) {
                             const Prediction* best = best_of(all);
                             return best != nullptr && best->kind == Kind::exact ? best->value : std::nullopt;
                           });
  }
  return values;
}

void Trials::simulate_goals(Scenario& scenario, Result& result) {
  require_support(scenario, options_.engine);
  result.random = !replay_ || has_random_parts(scenario);
  if (scenario.doubts.empty()) {
    refine(scenario, result, exact_values(scenario));
    return;
  }
  require_affordable(scenario);
  PilotResult pilot = run_pilot(scenario, options_);
  scenario.doubts = pilot.doubts;
  refine(pilot.measured, result, exact_values(scenario));
  for (Evidence& evidence : result.values) {
    evidence.estimate.trust = pilot.doubts.empty() ? evidence.estimate.trust : Trust::none;
  }
  result.undecided |= !pilot.doubts.empty();
}

/// Simulates ever more jobs, until the goals are decided or the intervals tight.
void Trials::refine(Scenario& scenario, Result& result, const std::vector<std::optional<double>>& exact) {
  const std::vector<Metric> all = list_metrics(scenario);
  SimulationOptions options = options_;
  // Both engines replay an input by the same arithmetic, and the size that is found runs on the chosen one.
  if (replay_ && (scenario.sources.empty() || (result.random && !find_need_for_simgrid(scenario)))) {
    options.engine = Engine::direct;
  }
  for (const Goal& goal : goals_) {
    scenario.run.time_bounds.push_back(time_bound(goal));
    if (goal.quantity == Quantity::scalability) {
      scenario.run.watch.push_back({goal.metric});
    }
  }
  // One step too many costs more where the steps are whole.
  const double precision = scenario.run.precision / (resource_.step > 0 ? 8 : 4);
  double distance = 0;  // of the goal that is worst off
  bool tight = false;
  const auto run = [&](std::optional<std::uint64_t> jobs) {
    scenario.run.jobs = jobs;
    const Estimates estimates = simulate(scenario, all, options);
    result.values.clear();
    distance = -never;
    tight = true;
    for (std::size_t index = 0; index < goals_.size(); ++index) {
      const Goal& goal = goals_[index];
      const std::optional<double>& known = exact[index];
      const std::size_t metric = std::ranges::find(all, goal.metric, &Metric::name) - all.begin();
      const Evidence& evidence =
          result.values.emplace_back(known ? Evidence{.estimate = {.value = *known}}
                                           : read_evidence(scenario, estimates, goal, metric, index));
      distance = std::max(distance, distance_from(evidence, goal));
      // Short of the finest precision, only a goal that is still open is worth more jobs.
      const double own = std::abs(distance_from(evidence, goal));
      tight &= own >= 1.5 || is_tight(evidence, goal, own < 1 ? precision : scenario.run.precision / 4);
    }
    return estimates.jobs;
  };
  const std::optional<std::uint64_t> fixed = scenario.run.jobs;
  run(replay_ || fixed
          ? fixed
          : std::optional<std::uint64_t>(std::min<std::uint64_t>(40'000, scenario.run.max_jobs)));
  // Each further look is another chance to be wrong, so an early one must be clear by more than one
  // half-width.
  if (result.random && !fixed && distance < 2) {
    std::uint64_t jobs = run(std::nullopt);
    for (std::uint64_t before = 0;
         std::abs(distance) < 1.5 && !tight && jobs > 2 * before && 4 * jobs <= scenario.run.max_jobs;) {
      before = jobs;
      result.jobs = jobs = run(4 * jobs);
    }
  }
  result.undecided = result.random && std::abs(distance) < 1;
}

}  // namespace queuegrid
