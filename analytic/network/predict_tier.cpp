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

void qualify(Prediction& prediction, const Vm& vm, const Tier& tier, const VmArrivals& arrivals,
             Quantity quantity, double busiest) {
  if (quantity == visits || quantity == complexity) {
    return;
  }
  weaken(prediction, "dedicated cores", arrivals.hardware_violation);
  weaken(prediction, "known rates", arrivals.rate_violation);
  if (quantity != response_time && quantity != scalability) {
    return;
  }
  weaken(prediction, "Poisson arrivals", arrivals.violation);
  if (tier.update_rate > 0 && tier.nodes > 1 && tier.structure != Structure::full_table) {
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
  const double clients = count_clients(solved.scenario, own);
  TierLoad load{*own.tier, clients, rate / clients};
  for (const CopyPlacement& placement : own.seats) {
    load.speeds.push_back(placement.speed * placement.mean_pace);
  }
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
        std::floor(paper.max_clients), clients);
  }
  if (quantity == max_clients && own.tier->structure == Structure::hierarchical) {
    return {ours, published, {"xue-lin-hu-eq18", Kind::published, printed_tree_limit(load)}};
  }
  return {ours, published};
}

}  // namespace queuegrid
