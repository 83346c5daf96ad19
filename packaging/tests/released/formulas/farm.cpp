#include "analytic/farm.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(Farm, FIELD(queues, std::size_t), FIELD(servers, std::size_t), FIELD(load, double));

FUNCTION(shortest_queue_wait, double(const Farm&));
FUNCTION(power_of_d_wait, double(const Farm&, std::size_t));
FUNCTION(idle_queue_wait, double(const Farm&));
