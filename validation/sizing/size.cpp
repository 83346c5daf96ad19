#include "validation/sizing/size.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "validation/results/value_text.hpp"
#include "validation/sizing/offers.hpp"
#include "validation/sizing/prices.hpp"

namespace queuegrid {
namespace {

/// Where a search ended.
struct Decision {
  std::optional<double> least;  ///< that meets the goals which more of the resource helps
  std::string by;
  const Trials::Results* results = nullptr;
};

/// Whether the answer rests on exact formulas alone.
bool is_exact(const Trials::Results& results, std::optional<double> least) {
  if (!least) {
    return std::ranges::all_of(results, [](const auto& entry) { return entry.second.exact; });
  }
  const auto found = results.find(*least);
  return found->second.exact && (found == results.begin() || std::prev(found)->second.exact);
}

/// Whether the least size meets a goal only by rounding, as when the bound is the limit for ever larger
/// sizes.
bool only_tends_to_goal(const Trials& trials, const Decision& decision, double size) {
  const auto found = decision.results->find(size);
  if (decision.by == "simulation" || decision.by == "replay" || trials.resource().step == 0 ||
      found == decision.results->begin()) {
    return false;
  }
  const Trials::Result& below = std::prev(found)->second;
  return std::ranges::any_of(trials.missed(below), [&](std::size_t index) {
    const Goal& goal = trials.goals()[index];
    return goal.excess(below.values[index].estimate.value) < 1000 * goal.rounding() &&
           goal.excess(found->second.values[index].estimate.value) > -goal.rounding();
  });
}

/// The smallest of the sizes that come nearest to all goals.
double best_size(const Trials& trials, const Trials::Results& results) {
  const auto shortfall = [&](const Trials::Result& result) {
    double worst = result.values.empty() ? never : 0;
    for (std::size_t goal = 0; goal < result.values.size(); ++goal) {
      const Goal& own = trials.goals()[goal];
      worst = std::max(
          worst, 1 + own.excess(result.values[goal].estimate.value) / (own.bound > 0 ? own.bound : 1e-9));
    }
    return worst;
  };
  double least = never;
  for (const auto& [size, result] : results) {
    least = std::min(least, shortfall(result));
  }
  for (const auto& [size, result] : results) {
    if (!result.values.empty() && shortfall(result) <= least * (1 + 1e-4)) {
      return size;
    }
  }
  return trials.resource().start;
}

/// Where more can hurt, the search may have stepped over a size that is enough.
std::optional<double> look_below(Trials& trials, std::optional<double> least, bool simulates,
                                 double tolerance) {
  if (!trials.more_can_hurt() || (least && trials.resource().step == 0)) {
    return least;
  }
  double largest = 0;
  for (const auto& [size, result] : simulates ? trials.simulated_results() : trials.formula_results()) {
    largest = result.values.empty() && result.fit == Fit::impossible ? largest : size;
  }
  const auto smaller = search_below(
      trials.resource(), least.value_or(largest), simulates ? 16 : 128, tolerance,
      [&](double size) { return simulates ? trials.by_simulation(size) : trials.by_formula(size); });
  return smaller ? smaller : least;
}

Decision decide(Trials& trials, const SizeRequest& request, bool simulates) {
  const Resource& resource = trials.resource();
  SearchPlan plan{.start = resource.start, .tolerance = trials.runs_once() ? 1e-6 : 0.01};
  if (!trials.is_replay() || !simulates) {
    const SearchPlan fine{.start = resource.start};
    auto least = search_least(resource, fine, [&](double size) { return trials.by_formula(size); });
    if (!trials.lacks_formula() && (!simulates || is_exact(trials.formula_results(), least))) {
      least = look_below(trials, least, false, fine.tolerance);
    }
    const bool exact = !trials.lacks_formula() && is_exact(trials.formula_results(), least);
    if (trials.lacks_formula() && !simulates) {
      throw InputError({request.targets[0].where, "no formula gives every target", "let it simulate"});
    }
    if (exact || !simulates) {
      return {least, exact ? "formula" : "approximation", &trials.formula_results()};
    }
    if (least && !trials.lacks_formula()) {
      plan = {*least, true, plan.tolerance};
    }
  }
  auto least = search_least(resource, plan, [&](double size) { return trials.by_simulation(size); });
  least = look_below(trials, least, true, plan.tolerance);
  const Trials::Results& results = trials.simulated_results();
  const bool random = std::ranges::any_of(results, [&](const auto& entry) {
    return entry.second.random && entry.first <= least.value_or(never);
  });
  return {least, random ? "simulation" : "replay", &results};
}

/// Throws the reason if no size that was tried has any values.
void require_a_result(const Trials& trials, const Decision& decision, const SizeRequest& request) {
  const Trials::Results& results = *decision.results;
  if (std::ranges::any_of(results, [](const auto& entry) { return !entry.second.values.empty(); })) {
    return;
  }
  const auto last =
      std::find_if(results.rbegin(), results.rend(), [](const auto& entry) { return entry.second.unstable; });
  if (last == results.rend()) {
    throw InputError({request.targets[0].where, "no formula gives every target", "let it simulate"});
  }
  const Problem& problem = last->second.problem;
  throw UnstableError({problem.where,
                       fmt::format("no {} up to {} is enough: {}", trials.resource().key,
                                   trials.resource().text(last->first), problem.cause),
                       problem.fix});
}

/// Throws if the size that would prove the answer failed only because its run did not reach a percentile.
void require_reach(const Trials& trials, const Decision& decision, double shown, const SizeRequest& request) {
  auto deciding = decision.results->find(shown);
  if (decision.least && deciding == decision.results->begin()) {
    return;
  }
  const Trials::Result& result = (decision.least ? --deciding : deciding)->second;
  const std::vector<std::size_t> missed = trials.missed(result);
  if (missed.empty() || !std::ranges::all_of(missed, [&](std::size_t index) {
        const Evidence& evidence = result.values[index];
        const Goal& goal = trials.goals()[index];
        return evidence.simulated && has_parameter(goal.quantity) && evidence.estimate.value == never &&
               distance_from(evidence, goal) < 2;
      })) {
    return;
  }
  const Resource& resource = trials.resource();
  throw InputError(
      {request.targets[missed[0]].where,
       fmt::format(
           "no exact formula gives {}, and the run is too short to reach it, so the least {} is not known{}",
           trials.goals()[missed[0]].metric, resource.key,
           decision.least ? fmt::format(" ({} is enough)", resource.text(shown)) : ""),
       "allow more jobs with run.max_jobs, or choose a nearer percentile"});
}

std::string describe_values(const Trials& trials, const Trials::Result& result,
                            const std::vector<std::size_t>& goals) {
  std::vector<std::string> parts;
  for (const std::size_t goal : goals) {
    const Estimate& value = result.values[goal].estimate;
    const ValueText text(traits_of(trials.goals()[goal].quantity),
                         value.value > 0 ? value.value : trials.goals()[goal].bound);
    const char* no_value = result.values[goal].simulated && has_parameter(trials.goals()[goal].quantity)
                               ? "too far out for the run to reach"
                               : "without a finite value";
    parts.push_back(fmt::format("{} is {}", trials.goals()[goal].metric,
                                value.value == never ? no_value : text.estimate(value)));
    if (const auto& share = result.values[goal].share; share && trials.goals()[goal].upper) {
      parts.back() += fmt::format(" ({} of the jobs meet the bound)", ValueText("1", 1).estimate(*share));
    }
  }
  return fmt::format("{}", fmt::join(parts, " and "));
}

std::string describe_success(const Trials& trials, const Decision& decision, double size,
                             const std::string& targets) {
  const Resource& resource = trials.resource();
  const std::map<std::string, const char*> ways{
      {"formula", "an exact formula"},
      {"approximation", "an approximation alone"},
      {"simulation", "simulation, with its interval on the safe side"},
      {"replay", "replaying the input"}};
  std::string text = fmt::format("{} = {} is the least that meets {}, by {}.", resource.key,
                                 resource.text(size), targets, ways.at(decision.by));
  const auto found = decision.results->find(size);
  if (resource.step == 0 || found == decision.results->begin()) {
    return text;
  }
  const auto& [smaller, below] = *std::prev(found);
  if (below.values.empty()) {
    return text + fmt::format(" With {} there {} no steady state.", resource.text(smaller),
                              below.unstable ? "is" : "may be");
  }
  return text + fmt::format(" With {}, {}{}.", resource.text(smaller),
                            describe_values(trials, below, trials.missed(below)),
                            below.undecided ? ", which is too close to the target to call" : "");
}

std::string describe_failure(const Trials& trials, const Decision& decision, double shown,
                             const std::string& targets) {
  const Resource& resource = trials.resource();
  const Trials::Result& result = decision.results->at(shown);
  std::string text =
      fmt::format("No {} meets {}. {} {}, where {}.", resource.key, targets,
                  decision.least ? "The least that could is" : "The best is", resource.text(shown),
                  describe_values(trials, result, trials.missed(result)));
  if (decision.least) {
    return text + " More only makes that worse.";
  }
  const auto limit = std::ranges::find(*decision.results, Fit::impossible,
                                       [](const auto& entry) { return entry.second.fit; });
  if (limit != decision.results->end()) {
    return text + fmt::format(" With {}, {}.", resource.text(limit->first), limit->second.problem.cause);
  }
  const double largest = decision.results->rbegin()->first;
  return text + (largest == resource.most
                     ? fmt::format(" Nothing above {} was tried.", resource.text(largest))
                     : " More has stopped helping.");
}

/// Turning jobs away is a cheap way to be fast, so a size that does must not pass for enough unremarked.
void warn_of_losses(const Trials& trials, Outcome& outcome) {
  using enum Quantity;
  if (std::ranges::any_of(trials.goals(), [](const Goal& goal) {
        return among(goal.quantity, {loss, blocking, throughput, deadline_miss});
      })) {
    return;
  }
  for (const MetricOutcome& metric : outcome.metrics) {
    if (const double share = best_value(metric).value_or(0); metric.metric.quantity == loss && share > 0.01) {
      outcome.findings.front() +=
          fmt::format(" But {0} is {1:.3g}%, and no target counts lost jobs. Add one such as '{0}<=1%'.",
                      metric.metric.name, 100 * share);
      return;
    }
  }
}

std::vector<Sizing::Probe> probes_of(const Trials& trials) {
  std::vector<Sizing::Probe> probes;
  for (const Trials::Results* results : {&trials.formula_results(), &trials.simulated_results()}) {
    for (const auto& [size, result] : *results) {
      if (!result.values.empty() && result.values[0].estimate.value != never) {
        const bool simulated = results == &trials.simulated_results();
        probes.push_back(
            {size, result.values[0].estimate.value,
             simulated ? std::optional(result.values[0].estimate.half_width.value_or(0)) : std::nullopt});
      }
    }
  }
  return probes;
}

}  // namespace

void check_size_options(const SizeRequest& request) {
  for (const Reference& target : request.targets) {
    static_cast<void>(parse_goal(target));
  }
  if (request.prices) {
    static_cast<void>(read_prices(*request.prices));
  }
}

void check_size_request(const ScenarioReader& read, const SizeRequest& request, PlatformCache& platforms) {
  check_size_options(request);
  const Trials trials(read, request, {}, platforms);
}

Outcome find_size(const ScenarioReader& read, const SizeRequest& request, const StudyOptions& options,
                  PlatformCache& platforms) {
  Trials trials(read, request, options.simulation, platforms);
  const Resource& resource = trials.resource();
  const Decision decision = decide(trials, request, options.simulate);
  require_a_result(trials, decision, request);
  const double shown = decision.least ? *decision.least : best_size(trials, *decision.results);
  require_reach(trials, decision, shown, request);
  const Trials::Result& result = decision.results->at(shown);
  const bool tends = decision.least && only_tends_to_goal(trials, decision, shown);
  const bool met = decision.least && !tends && trials.missed(result).empty();

  Scenario scenario = trials.load(shown);
  scenario.resolved = read({resource.set_to(shown)}).resolved;
  scenario.run.jobs = result.jobs ? result.jobs : scenario.run.jobs;
  for (const Goal& goal : trials.goals()) {
    if (goal.quantity == Quantity::scalability && decision.by == "simulation") {
      scenario.run.watch.push_back({goal.metric});
    }
  }
  Outcome outcome = study_scenario(scenario, options);
  std::vector<std::string> texts;
  for (const Goal& goal : trials.goals()) {
    texts.push_back(goal.text);
    for (MetricOutcome& metric : outcome.metrics) {
      metric.main |= metric.metric.name == goal.metric;
    }
  }
  const std::string targets = fmt::format("{}", fmt::join(texts, " and "));
  if (met) {
    outcome.findings.insert(outcome.findings.begin(), describe_success(trials, decision, shown, targets));
    warn_of_losses(trials, outcome);
  } else {
    outcome.findings.insert(
        outcome.findings.begin(),
        tends ? fmt::format("No {} meets {}. More only tends to it, and {} is within rounding.", resource.key,
                            targets, resource.text(shown))
              : describe_failure(trials, decision, shown, targets));
  }
  Sizing sizing{.key = resource.key,
                .unit = std::string(resource.unit()),
                .value = met ? decision.least : std::nullopt,
                .shown = shown,
                .decided_by = decision.by,
                .metric = trials.goals()[0].metric,
                .bound = trials.goals()[0].bound,
                .probes = probes_of(trials)};
  if (met && resource.kind == Resource::Kind::capacity) {
    add_offers(trials, scenario, request, options.simulate, sizing, outcome);
  }
  outcome.size = std::move(sizing);
  return outcome;
}

}  // namespace queuegrid
