#include "analytic/scheduler.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(SchedulerNode, FIELD(request_rate, double), FIELD(request_service_rate, double),
       FIELD(update_rate, double), FIELD(update_service_rate, double));
ENUM(Rates, flow_conserving, published);
STRUCT(TierLoad, FIELD(tier, Tier), FIELD(clients, double), FIELD(client_rate, double),
       FIELD(speeds, std::vector<double>));
STRUCT(TierSolution, FIELD(response_time, std::optional<double>), FIELD(scalability, std::optional<double>),
       FIELD(visits, double), FIELD(utilization, double), FIELD(max_clients, double),
       FIELD(complexity, double), FIELD(node_rates, std::vector<double>));

FUNCTION(node_response_time, std::optional<double>(const SchedulerNode&));
FUNCTION(solve_tier, TierSolution(const TierLoad&, Rates));
FUNCTION(printed_tree_limit, double(const TierLoad&));

ENUM(Structure, centralized, full_table, partial_table, hierarchical);
ENUM(Topology, ring, complete, chordal);
STRUCT(Tier, FIELD(structure, Structure), FIELD(topology, Topology), FIELD(nodes, std::size_t),
       FIELD(fanout, std::vector<std::size_t>), FIELD(virtual_servers, double), FIELD(update_rate, double),
       FIELD(task_size, double), FIELD(update_size, double), FIELD(update_host, std::optional<Reference>),
       FIELD(update_origin, std::size_t));
