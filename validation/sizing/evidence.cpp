#include "validation/sizing/evidence.hpp"

#include <algorithm>
#include <cmath>

#include "model/traffic/randomness.hpp"
#include "validation/results/compare.hpp"

namespace queuegrid {
namespace {

/// Relative to the value. A time is a difference of two readings of a clock that has run far.
constexpr double clock_rounding = 1e-6;
constexpr double mean_rounding = 1e-9;
constexpr std::size_t replays_for_never = 1000;

/// How far the evidence is beyond the goal, and how much further the truth may be.
struct Gap {
  double excess = 0;
  double reach = 0;
};

/// Rounding counts for a goal, and against a strict one.
Gap gap_of(const Evidence& evidence, const Goal& goal) {
  if (const auto& share = evidence.share) {
    // The percentile is within the bound just if at least that share of the jobs is.
    const double lacking = goal.level - share->value - 1e-12;
    return {goal.upper ? lacking : -lacking, reach_of(*share)};
  }
  const double rounding = evidence.simulated ? mean_rounding * goal.bound : goal.rounding();
  return {goal.excess(evidence.estimate.value) + (goal.strict ? rounding : -rounding),
          reach_of(evidence.estimate)};
}

/// Whether chance can make a job wait, however rarely.
bool can_queue_by_chance(const Scenario& scenario) {
  const std::vector<Rhythm> rhythms = find_rhythms(scenario);
  for (std::size_t index = 0; index < rhythms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    if (rhythms[index] == Rhythm::random && computes(vm) && vm.waiting_room != 0) {
      return true;
    }
  }
  return false;
}

}  // namespace

double time_bound(const Goal& goal) {
  const bool counts_the_bound = goal.upper != goal.strict;
  return counts_the_bound ? goal.bound * (1 + clock_rounding) : goal.bound * (1 - clock_rounding) - 1e-300;
}

bool meets(const Evidence& evidence, const Goal& goal) {
  const auto [excess, reach] = gap_of(evidence, goal);
  return (goal.strict ? excess + reach < 0 : excess + reach <= 0) && evidence.estimate.trust != Trust::none &&
         !evidence.may_be_luck;
}

double distance_from(const Evidence& evidence, const Goal& goal) {
  const auto [excess, reach] = gap_of(evidence, goal);
  // A run that is too short for a steady state is biased low, so it can only show that a size is too small.
  const bool blind = evidence.estimate.trust == Trust::none && (excess <= 0 || !goal.upper);
  if (blind || evidence.may_be_luck) {
    return 0;
  }
  if (reach == 0) {
    return meets(evidence, goal) ? -never : never;
  }
  return excess / reach;
}

bool is_tight(const Evidence& evidence, const Goal& goal, double precision) {
  const Estimate& estimate = evidence.estimate;
  if (const auto& share = evidence.share) {
    // An exponential tail changes about four times as fast as its percentile.
    return share->trust == Trust::firm && reach_of(*share) <= 4 * precision * (1 - goal.level);
  }
  return !evidence.may_be_luck && estimate.trust == Trust::firm &&
         reach_of(estimate) <= precision * estimate.value;
}

Evidence read_evidence(const Scenario& scenario, const Estimates& estimates, const Goal& goal,
                       std::size_t metric, std::size_t place) {
  Evidence evidence{
      .estimate = estimates.metrics[metric].value_or(Estimate{.value = never, .trust = Trust::none}),
      .simulated = true};
  if (const auto shares = estimates.shares_within.find(metric); shares != estimates.shares_within.end()) {
    evidence.share = shares->second.at(place);
    return evidence;
  }
  Estimate& estimate = evidence.estimate;
  // A percentile that the run was too short to reach says nothing either way.
  evidence.may_be_luck = !estimates.metrics[metric] && has_parameter(goal.quantity);
  if (std::abs(estimate.value - goal.bound) > mean_rounding * goal.bound) {
    return evidence;
  }
  if (!replays_job_list(scenario)) {
    evidence.may_be_luck = reach_of(estimate) == 0 && goal.bound > 0 && can_queue_by_chance(scenario);
  } else if (job_replay_is_random(scenario)) {
    // A list has only so many outcomes, and ties that break at random may change none of them.
    const bool extreme = goal.bound == 0 || (traits_of(goal.quantity).is_share() && goal.bound == 1);
    if (extreme || reach_of(estimate) == 0) {
      estimate.half_width = 0;
      evidence.may_be_luck = estimates.replications < replays_for_never;
    }
  }
  return evidence;
}

}  // namespace queuegrid
