#include "analytic/batch_chain.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(PublishedBatchFigures, FIELD(jobs, double), FIELD(response_time, double), FIELD(waiting_time, double),
       FIELD(response_time_variance, double), FIELD(immediate_service, double), FIELD(blocking, double));

FUNCTION(solve_batch_chain, std::optional<BatchSolution>(const BatchQueue&));
FUNCTION(read_out_as_published, PublishedBatchFigures(const BatchQueue&, const BatchSolution&));

STRUCT(BatchQueue, FIELD(arrival_rate, double), FIELD(alpha, double), FIELD(service, Law),
       FIELD(servers, std::size_t), FIELD(waiting_room, std::optional<std::size_t>));
STRUCT(BatchMeans, FIELD(jobs, double), FIELD(waiting_jobs, double), FIELD(blocking, double),
       FIELD(immediate_service, double), FIELD(throughput, double), FIELD(waiting_time, double),
       FIELD(response_time, double));
STRUCT(BatchSolution, FIELD(means, BatchMeans), FIELD(present, std::vector<double>),
       FIELD(found, std::vector<double>), FIELD(full, double), FIELD(idle_server, double),
       FIELD(waiting_jobs_variance, double));
