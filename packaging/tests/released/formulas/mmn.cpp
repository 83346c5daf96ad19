#include "analytic/mmn.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(MmnQueue, FIELD(arrival_rate, double), FIELD(service_rate, double), FIELD(servers, std::size_t));
STRUCT(MmnSolution, FIELD(queue, MmnQueue), FIELD(wait_probability, double), FIELD(log_empty, double),
       FIELD(waiting_jobs, double), FIELD(waiting_jobs_variance, double), FIELD(jobs, double),
       FIELD(waiting_time, double), FIELD(response_time, double), FIELD(response_time_variance, double));
STRUCT(ErlangLoss, FIELD(blocking, double), FIELD(admitted, double));

FUNCTION(solve_mmn, MmnSolution(const MmnQueue&));
FUNCTION(state_probability, double(const MmnSolution&, std::size_t));
FUNCTION(waiting_tail, double(const MmnSolution&, double));
FUNCTION(response_tail, double(const MmnSolution&, double));
FUNCTION(response_density, double(const MmnSolution&, double));
FUNCTION(printed_waiting_jobs, double(const MmnSolution&));
FUNCTION(printed_waiting_tail, double(const MmnSolution&, double));
FUNCTION(erlang_loss, ErlangLoss(double, std::size_t));
