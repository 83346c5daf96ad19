#include "analytic/priority.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(PriorityLevel, FIELD(arrival_rate, double), FIELD(load, double), FIELD(residual, double));
STRUCT(PriorityTimes, FIELD(delay, double), FIELD(stretch, double));

FUNCTION(single_server_priorities, std::vector<PriorityTimes>(const std::vector<PriorityLevel>&, bool));
FUNCTION(common_rate_priorities,
         std::vector<PriorityTimes>(const std::vector<PriorityLevel>&, std::size_t, bool));
