#include "analytic/ge_phase_type.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<BatchQueue, BatchSolution, Law>);

FUNCTION(is_phase_type, bool(const Law&));
FUNCTION(solve_ge_phase_type, std::optional<BatchSolution>(const BatchQueue&));
