#include "analytic/offloading.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<ModulatedRate, FluidQueueSolution>);

STRUCT(KernelRow, FIELD(emptied, double), FIELD(jumped, std::vector<double>), FIELD(mean_stay, double));
STRUCT(GilbertElliott, FIELD(rate, double), FIELD(recovers, double), FIELD(fails, double));

FUNCTION(offloaded_chain, ModulatedRate(const ModulatedRate&, double));
FUNCTION(superpose, ModulatedRate(const ModulatedRate&, const ModulatedRate&));
FUNCTION(offloaded_kernel, KernelRow(const ModulatedRate&, double, std::size_t, double));
FUNCTION(solve_gilbert_elliott, FluidQueueSolution(const GilbertElliott&, double));
FUNCTION(gilbert_elliott_published_backlog, double(const GilbertElliott&, double, double));
