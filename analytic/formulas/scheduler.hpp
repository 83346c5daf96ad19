#pragma once

// Response time and scalability of a tier of scheduling nodes, after Xue, Lin and Hu.
//
// A node is one core on which status updates preempt requests. solve_tier() works out the request rate at
// each node, either from the routes or by the paper's equations, and from those the mean response time and
// the most clients that the tier can carry. Equation numbers are the paper's; see docs/models/schedulers.md.

#include <optional>
#include <vector>

#include "model/system/tier.hpp"

namespace queuegrid {

/// One processor on which exponential updates preempt exponential requests. All are rates per second.
struct SchedulerNode {
  double request_rate = 0;
  double request_service_rate = 0;
  double update_rate = 0;
  double update_service_rate = 0;
};

/// Equation 4: a request's mean time at the node, in seconds. Exact for Poisson arrivals. Nothing if the node
/// is overloaded.
[[nodiscard]] std::optional<double> node_response_time(const SchedulerNode& node);

enum class Rates : std::uint8_t {
  flow_conserving,  ///< what the routes imply
  published,        ///< equations 7 and 11
};

struct TierLoad {
  Tier tier;
  double clients = 1;
  double client_rate = 0;      ///< requests per second, of each
  std::vector<double> speeds;  ///< flop/s of each node
};

/// For one level of a tree, or all nodes of another tier.
struct LevelSolution {
  std::optional<double> response_time;  ///< seconds for one visit; absent if these rates overload a node
  double utilization = 0;               ///< of its busiest node
  double max_clients = 0;               ///< at which that node would be busy all the time
};

struct TierSolution {
  std::optional<double> response_time;  ///< seconds; absent if these rates overload a node, like the next
  std::optional<double> scalability;    ///< equation 3, against one client
  double visits = 1;
  double utilization = 0;  ///< of the busiest node
  double max_clients = 0;
  double complexity = 1;              ///< nodes / (synchronisation distance + 1)
  std::vector<double> node_rates;     ///< requests per second at one node of each level, from the leaves up
  std::vector<LevelSolution> levels;  ///< likewise
};

[[nodiscard]] TierSolution solve_tier(const TierLoad& load, Rates rates);

/// Equation 18: the clients that a tree can carry. It does not follow from the paper's own equation 11.
[[nodiscard]] double printed_tree_limit(const TierLoad& load);

}  // namespace queuegrid
