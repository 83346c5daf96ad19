#include "analytic/formulas/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {
namespace {

/// The traffic is per request that enters the tier, and over all nodes of the level.
struct Level {
  double nodes = 1;
  double part = 1;     ///< of the table, and of the updates, that one node has
  double visits = 1;   ///< that make up the response time
  double charged = 1;  ///< that load the nodes
};

/// Equation 14.
double distance(Topology topology, double nodes, double ahead) {
  const double around = std::min(ahead, nodes - ahead);
  if (topology == Topology::complete) {
    return std::min(1.0, around);
  }
  return topology == Topology::ring ? around : std::min(around, 1 + std::abs(ahead - nodes / 2));
}

std::vector<Level> tree_levels(const Tier& tier, Rates rates) {
  double nodes = 1;
  for (const std::size_t children : tier.fanout) {
    nodes *= static_cast<double>(children);
  }
  std::vector<Level> levels{{nodes, 1 / nodes}};

  for (const std::size_t children : tier.fanout) {
    const double visits = 1 - 1 / nodes;

    nodes /= static_cast<double>(children);
    levels.push_back({nodes, 1 / nodes, visits,
                      rates == Rates::published ? 1 - 1 / static_cast<double>(children) : visits});
  }
  return levels;
}

std::vector<Level> levels_for(const Tier& tier, Rates rates) {
  const auto nodes = static_cast<double>(tier.nodes);
  if (tier.structure == Structure::hierarchical) {
    return tree_levels(tier, rates);
  }
  if (tier.structure != Structure::partial_table) {
    return {{nodes}};
  }
  double hops = 0;
  for (std::size_t ahead = 0; ahead < tier.nodes; ++ahead) {
    hops += distance(tier.topology, nodes, static_cast<double>(ahead));
  }
  const double visits = 1 + hops / nodes;
  const double charged = rates == Rates::published ? nodes - 1 + 1 / nodes : visits;
  return {{nodes, 1 / nodes, visits, charged}};
}

double synchronisation_distance(const Tier& tier) {
  auto farthest = static_cast<double>(tier.fanout.size());
  for (std::size_t ahead = 0; tier.structure == Structure::partial_table && ahead < tier.nodes; ++ahead) {
    farthest = std::max(farthest,
                        distance(tier.topology, static_cast<double>(tier.nodes), static_cast<double>(ahead)));
  }
  return farthest;
}

TierSolution solve_at(const TierLoad& load, const std::vector<Level>& levels, double clients) {
  const Tier& tier = load.tier;
  TierSolution solution{.visits = 0, .max_clients = std::numeric_limits<double>::infinity()};
  double seconds = 0;
  std::size_t index = 0;
  for (const Level& level : levels) {
    const double rate = clients * load.client_rate * level.charged / level.nodes;
    solution.node_rates.push_back(rate);
    solution.visits += level.visits;
    LevelSolution& own =
        solution.levels.emplace_back(LevelSolution{.max_clients = std::numeric_limits<double>::infinity()});
    double visit = 0;
    for (const std::size_t end = index + static_cast<std::size_t>(level.nodes); index < end; ++index) {
      const double entry_rate = load.speeds.at(index) / tier.task_size;
      const SchedulerNode node{rate, entry_rate / (tier.virtual_servers * level.part),
                               tier.virtual_servers * level.part * tier.update_rate, entry_rate};
      const double updates = node.update_rate / node.update_service_rate;
      const double per_client = load.client_rate * level.charged / level.nodes / node.request_service_rate;
      own.utilization = std::max(own.utilization, updates + rate / node.request_service_rate);
      own.max_clients = std::min(own.max_clients, (1 - updates) / per_client);
      visit += node_response_time(node).value_or(std::numeric_limits<double>::infinity()) / level.nodes;
    }
    own.response_time = std::isfinite(visit) ? std::optional(visit) : std::nullopt;
    solution.utilization = std::max(solution.utilization, own.utilization);
    solution.max_clients = std::min(solution.max_clients, own.max_clients);
    seconds += level.visits > 0 ? level.visits * visit : 0;
  }
  solution.response_time = std::isfinite(seconds) ? std::optional(seconds) : std::nullopt;
  return solution;
}

}  // namespace

std::optional<double> node_response_time(const SchedulerNode& node) {
  require_not_negative("request_rate", node.request_rate);
  require_not_negative("update_rate", node.update_rate);
  require_finite_positive("request_service_rate", node.request_service_rate);
  require_finite_positive("update_service_rate", node.update_service_rate);
  const double requests = node.request_rate / node.request_service_rate;
  const double updates = node.update_rate / node.update_service_rate;
  if (requests + updates >= 1) {
    return std::nullopt;
  }
  const double found =
      (requests / node.request_service_rate + updates / node.update_service_rate) / (1 - requests - updates);
  return (1 / node.request_service_rate + found) / (1 - updates);
}

double printed_tree_limit(const TierLoad& load) {
  std::vector<Level> levels = tree_levels(load.tier, Rates::published);
  for (std::size_t level = 1; level < levels.size(); ++level) {
    levels[level].charged =
        levels[level - 1].charged * (1 - levels[level - 1].part + (level > 1 ? levels[level - 2].part : 0));
  }
  return solve_at(load, levels, load.clients).max_clients;
}

TierSolution solve_tier(const TierLoad& load, Rates rates) {
  require_finite_positive("clients", load.clients);
  require_finite_positive("client_rate", load.client_rate);
  const std::vector<Level> levels = levels_for(load.tier, rates);
  TierSolution solution = solve_at(load, levels, load.clients);
  const std::optional<double> alone = solve_at(load, levels, 1).response_time;
  if (alone && solution.response_time) {
    solution.scalability = load.clients * *alone / *solution.response_time;
  }
  solution.complexity = static_cast<double>(load.tier.nodes) / (synchronisation_distance(load.tier) + 1);
  return solution;
}

}  // namespace queuegrid
