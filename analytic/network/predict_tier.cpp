#include <fmt/core.h>

#include <cmath>

#include "analytic/formulas/scheduler.hpp"
#include "analytic/network/predict_parts.hpp"
#include "analytic/predictors/ranges.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

std::optional<double> read(const TierSolution& solution, Quantity quantity) {
  switch (quantity) {
    case response_time:
      return solution.response_time;
    case scalability:
      return solution.scalability;
    case visits:
      return solution.visits;
    case utilization:
      return solution.utilization;
    case max_clients:
      return solution.max_clients;
    default:
      return solution.complexity;
  }
}

TierLoad load_on(const Scenario& scenario, std::size_t index, const Tier& tier) {
  const Vm& vm = scenario.vms[index];
  const double clients = count_clients(scenario, vm);
  TierLoad load{tier, clients, entry_rate(scenario, index) / clients};
  for (const CopyPlacement& placement : vm.seats) {
    load.speeds.push_back(placement.speed * placement.mean_pace);
  }
  return load;
}

/// `passed_on` tells that some of the requests in question come from other nodes.
void qualify(Prediction& prediction, const Vm& vm, const Tier& tier, const VmArrivals& arrivals,
             Quantity quantity, double busiest, bool passed_on = true) {
  if (quantity == visits || quantity == complexity) {
    return;
  }
  weaken(prediction, "dedicated cores", arrivals.hardware_violation);
  weaken(prediction, "known rates", arrivals.rate_violation);
  if (quantity != response_time && quantity != scalability) {
    return;
  }
  weaken(prediction, "Poisson arrivals", arrivals.violation);
  if (passed_on && tier.update_rate > 0 && tier.nodes > 1 && tier.structure != Structure::full_table) {
    weaken_as_measured(prediction, "Poisson arrivals at every node",
                       "updates bunch the requests that a node of " + vm.name + " passes on");
    for (std::size_t node = 0; node < vm.count; ++node) {
      mark_outside_range(prediction,
                         update_load(vm, node) > 0.4001 ? "updates put a load above 0.4 on a node" : "");
    }
    mark_outside_range(prediction, busiest > 0.9001 ? "a node has a load above 0.9" : "");
  }
}

}  // namespace

std::vector<Prediction> predict_tier(const Solved& solved, std::size_t vm, Quantity quantity) {
  const Vm& own = solved.scenario.vms[vm];
  const VmArrivals& arrivals = solved.network.vms[vm];
  const double rate = entry_rate(solved.scenario, vm);
  if (!own.tier || traits_of(quantity).percentile || rate == 0) {
    return {};
  }
  if (quantity == throughput) {
    Prediction flow{"flow-balance", Kind::exact, rate};
    weaken(flow, "known rates",
           can_lose(solved.scenario, own) ? arrivals.hardware_violation : arrivals.rate_violation);
    return {flow};
  }
  const TierLoad load = load_on(solved.scenario, vm, *own.tier);
  const TierSolution solution = solve_tier(load, Rates::flow_conserving);
  Prediction ours{"flow-conserving", Kind::exact, read(solution, quantity)};
  qualify(ours, own, *own.tier, arrivals, quantity, solution.utilization);
  if (quantity == visits && (can_lose(solved.scenario, own) || !arrivals.rate_violation.empty())) {
    weaken(ours, "that no request is lost",
           arrivals.rate_violation.empty() ? arrivals.hardware_violation : arrivals.rate_violation);
  }
  if (!ours.value) {
    ours = {.method = ours.method, .note = "by these rates a node is unstable", .calls_unstable = true};
  } else if (quantity == response_time) {
    *ours.value += arrivals.inner_seconds;
    weaken(ours, "that a link is one queue", arrivals.inner_violation);
  } else if (quantity == scalability && arrivals.inner_seconds > 0) {
    weaken(ours, "an instant network", "requests cross links between the nodes");
  }
  const TierSolution paper = solve_tier(load, Rates::published);
  Prediction published{"xue-lin-hu", Kind::published, read(paper, quantity)};
  if (!published.value) {
    published.calls_unstable = true;
    published.note = fmt::format(
        "the paper calls this system unstable: its rates allow {:.0f} clients, and there are {:.0f}",
        std::floor(paper.max_clients), load.clients);
  }
  if (quantity == max_clients && own.tier->structure == Structure::hierarchical) {
    return {ours, published, {"xue-lin-hu-eq18", Kind::published, printed_tree_limit(load)}};
  }
  return {ours, published};
}

std::vector<Prediction> predict_level(const Solved& solved, const Metric& metric) {
  const Vm& vm = solved.scenario.vms[metric.element];
  if (!vm.tier || entry_rate(solved.scenario, metric.element) == 0) {
    return {};
  }
  const VmArrivals& arrivals = solved.network.vms[metric.element];
  const TierLoad load = load_on(solved.scenario, metric.element, *vm.tier);
  std::vector<Prediction> both{{"flow-conserving", Kind::exact}, {"xue-lin-hu", Kind::published}};
  for (Prediction& prediction : both) {
    const bool ours = prediction.kind == Kind::exact;
    const TierSolution solution = solve_tier(load, ours ? Rates::flow_conserving : Rates::published);
    const LevelSolution& level = solution.levels.at(metric.member);
    prediction.value =
        read({level.response_time, {}, 0, level.utilization, level.max_clients}, metric.quantity);
    if (!prediction.value) {
      prediction.kind = std::max(prediction.kind, Kind::approximation);
      prediction.note = "by these rates a node is unstable";
      prediction.calls_unstable = true;
    } else if (ours) {
      qualify(prediction, vm, *vm.tier, arrivals, metric.quantity, solution.utilization, metric.member > 0);
      weaken(prediction, "that a link is one queue",
             metric.quantity == response_time ? arrivals.inner_violation : "");
    }
  }
  // The paper sends no request to a level with a fan-out of 1, which then has no limit.
  std::erase_if(both, [](const Prediction& prediction) { return prediction.value == never; });
  return both;
}

}  // namespace queuegrid
