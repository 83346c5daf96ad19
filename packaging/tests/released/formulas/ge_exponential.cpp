#include "analytic/ge_exponential.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<BatchQueue, BatchMeans, BatchSolution>);

STRUCT(GeExponentialTimes, FIELD(waiting, Tail), FIELD(response, Tail), FIELD(response_variance, double));

FUNCTION(solve_ge_exponential, std::optional<BatchSolution>(const BatchQueue&));
FUNCTION(ge_exponential_times, GeExponentialTimes(const BatchQueue&, const BatchSolution&));
FUNCTION(rescale_ge_exponential, std::optional<BatchMeans>(const BatchQueue&));

static_assert(std::is_same_v<Tail, std::function<double(double)>>);
