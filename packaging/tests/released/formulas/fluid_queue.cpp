#include "analytic/fluid_queue.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(FluidQueueSolution, FIELD(mean, double), FIELD(backlogged, double), FIELD(decay, double),
       FIELD(output_scv, double), FIELD(emptying, std::vector<double>),
       FIELD(backlogged_in, std::vector<double>), FIELD(tail, Tail));

FUNCTION(resolves_input, bool(const ModulatedRate&, double));
FUNCTION(require_resolved_input, void(const ModulatedRate&, double));
FUNCTION(solve_fluid_queue, FluidQueueSolution(const ModulatedRate&, double));
FUNCTION(buffer_size, double(const FluidQueueSolution&, double));
FUNCTION(modulated_input_backlog, double(const ModulatedRate&, double));
FUNCTION(spectral_mean_backlog, double(const ModulatedRate&, double));

static_assert(std::is_same_v<Tail, std::function<double(double)>>);
static_assert(std::is_same_v<Generator, std::vector<std::vector<double>>>);

STRUCT(ModulatedRate, FIELD(rates, std::vector<double>), FIELD(generator, Generator),
       FIELD(stationary, std::vector<double>), FIELD(mean_rate, double), FIELD(variance_rate, double),
       FIELD(relaxation_time, double));

FUNCTION(modulate, ModulatedRate(std::vector<double>, Generator));
