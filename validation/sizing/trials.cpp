#include "validation/sizing/trials.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>

#include "analytic/predict.hpp"
#include "model/stability.hpp"
#include "model/text.hpp"
#include "model/traffic.hpp"
#include "sim/replication.hpp"
#include "validation/compare.hpp"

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
  const bool capped =
      resource.kind == Resource::Kind::speed && size > std::ranges::max(vm.seats, {}, &Seat::speed).speed;
  return capped || (replays_job_list(scenario)
                        ? resource.step > 0 && size >= static_cast<double>(count_listed_jobs(scenario))
                        : load < 0.25 * static_cast<double>(vm.count * vm.cores));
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
    with_any_capacity_ = complete_scenario(read_({resource_.set_to(1e9 * resource_.start)}), &platforms_);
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
  more_can_hurt_ = resource_.kind != Resource::Kind::capacity &&
                   (first.platform || first.vms.size() > 1 || first.vms[0].tier);
}

Scenario Trials::load(double size) {
  if (!with_any_capacity_) {
    return complete_scenario(read_({resource_.set_to(size)}), &platforms_);
  }
  Scenario scenario = *with_any_capacity_;
  scenario.instances[resource_.element].capacity = size;
  require_steady_state(scenario);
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
                        suggest(goals_[index].metric, names)});
    }
    own.push_back(*found);
  }
  return own;
}

std::vector<std::size_t> Trials::missed(const Result& result) const {
  std::vector<std::size_t> goals;
  for (std::size_t index = 0; index < result.values.size(); ++index) {
    const Estimate& value = result.values[index];
    const Goal& goal = goals_[index];
    const double excess = goal.excess(value.value) + reach_of(value);
    if (!(goal.strict ? excess < -goal.rounding() : excess <= goal.rounding()) ||
        (value.trust == Trust::none && !replay_)) {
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
    result.reason = error.problem().cause;
    return result.fit = size > resource_.start ? Fit::impossible : Fit::too_small;
  } catch (const InputError& error) {
    if (size <= resource_.start) {
      throw;
    }
    result.reason = error.problem().cause;
    return result.fit = Fit::impossible;
  }
  if (result.values.empty()) {
    return result.fit = Fit::useless;
  }
  spdlog::debug("{} = {}: {} is {}", resource_.key, size, goals_[0].metric, result.values[0].value);
  if (std::ranges::none_of(missed(result),
                           [&](std::size_t goal) { return improves(resource_, goals_[goal]); })) {
    return result.fit = Fit::enough;
  }
  return result.fit = has_levelled_off(results, size) ? Fit::useless : Fit::too_small;
}

/// Whether a goal that is missed has not come nearer while a resource that was already idle grew threefold.
bool Trials::has_levelled_off(const Results& results, double size) const {
  const Result& now = results.at(size);
  // A formula that tends to 0 would reach it only by underflow.
  if (std::ranges::any_of(missed(now), [&](std::size_t goal) {
        return goals_[goal].bound == 0 && now.values[goal].value > 0 && now.values[goal].value < 1e-30;
      })) {
    return true;
  }
  const auto beyond = results.upper_bound(size / 3);
  if (beyond == results.begin()) {
    return false;
  }
  const Result& before = std::prev(beyond)->second;
  return before.slack && !before.values.empty() && std::ranges::any_of(missed(now), [&](std::size_t goal) {
           const Estimate& first = before.values[goal];
           const Estimate& second = now.values[goal];
           const double gain = goals_[goal].excess(first.value) - goals_[goal].excess(second.value);
           // While every job is late, more speed shows no gain.
           const bool all_late = resource_.kind == Resource::Kind::speed &&
                                 goals_[goal].quantity == Quantity::deadline_miss && first.value > 0.9;
           return improves(resource_, goals_[goal]) && !all_late &&
                  gain <= std::max(1e-4 * second.value, reach_of(first) + reach_of(second));
         });
}

void Trials::predict_goals(Scenario& scenario, Result& result) {
  for (const std::vector<Prediction>& all : predict(scenario, metrics_of(scenario)).metrics) {
    const auto best = std::ranges::min_element(all, {}, &Prediction::kind);
    if (best == all.end() || best->kind == Kind::published) {
      lacks_formula_ = true;
      result.values.clear();
      result.exact = false;
      return;
    }
    result.exact &= best->kind == Kind::exact;
    result.values.push_back({.value = best->value.value_or(never)});
  }
}

void Trials::simulate_goals(Scenario& scenario, Result& result) {
  const std::vector<Metric> all = list_metrics(scenario);
  const std::vector<Metric> own = metrics_of(scenario);
  SimulationOptions options = options_;
  // Both engines follow a trace by the same arithmetic, and the size that is found runs on the chosen one.
  options.engine = replay_ && scenario.sources.empty() ? Engine::direct : options.engine;
  for (const Metric& metric : own) {
    if (metric.quantity == Quantity::scalability) {
      scenario.run.watch.push_back({metric.name});
    }
  }
  // Returns the jobs measured, and sets how many half-widths the goal that is worst off lies beyond its
  // bound.
  double distance = 0;
  const auto run = [&](std::optional<std::uint64_t> jobs) {
    scenario.run.jobs = jobs;
    const Estimates estimates = simulate(scenario, all, options);
    result.values.clear();
    distance = -never;
    for (std::size_t goal = 0; goal < own.size(); ++goal) {
      const auto& found =
          estimates.metrics[std::ranges::find(all, own[goal].name, &Metric::name) - all.begin()];
      const Estimate& value =
          result.values.emplace_back(found.value_or(Estimate{.value = never, .trust = Trust::none}));
      const double excess = goals_[goal].excess(value.value);
      // A run that is too short for a steady state is biased low, so it can only show that a size is too
      // small.
      const bool blind = value.trust == Trust::none && (excess <= 0 || !goals_[goal].upper);
      distance = std::max(distance, blind ? 0 : excess / std::max(1e-300, reach_of(value)));
    }
    return estimates.jobs;
  };
  const std::optional<std::uint64_t> fixed = scenario.run.jobs;
  run(replay_ || fixed
          ? fixed
          : std::optional<std::uint64_t>(std::min<std::uint64_t>(40'000, scenario.run.max_jobs)));
  if (!replay_ && !fixed && distance < 2) {
    // Each further look is another chance to be wrong, so an early one must be clear by more than one
    // half-width.
    for (std::uint64_t jobs = run(std::nullopt);
         std::abs(distance) < 1.5 && 4 * jobs <= scenario.run.max_jobs; result.jobs = jobs) {
      const bool tight = std::ranges::all_of(result.values, [&](const Estimate& value) {
        return value.trust == Trust::firm && reach_of(value) <= scenario.run.precision / 4 * value.value;
      });
      if (tight) {
        break;
      }
      jobs = run(4 * jobs);
    }
  }
  result.undecided = !replay_ && std::abs(distance) < 1;
}

}  // namespace queuegrid
