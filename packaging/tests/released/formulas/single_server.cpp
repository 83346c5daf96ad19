#include "analytic/single_server.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(SingleServer, FIELD(arrival_rate, double), FIELD(alpha, double), FIELD(mean_service, double),
       FIELD(second_moment, double), FIELD(third_moment, double));
STRUCT(SingleServerSolution, FIELD(workload, double), FIELD(waiting_time, double),
       FIELD(waiting_time_variance, double), FIELD(immediate_service, double));

FUNCTION(pollaczek_khinchine, SingleServerSolution(const SingleServer&));
