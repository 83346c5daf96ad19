#include "analytic/fluid_tandem.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<ModulatedRate>);

STRUCT(TandemBacklog, FIELD(mean, double), FIELD(precise, bool));
ENUM(Method, exact, published);

FUNCTION(tandem_backlog, std::optional<TandemBacklog>(const ModulatedRate&, double, double));
FUNCTION(effective_capacity, std::optional<double>(const ModulatedRate&, double, double, Method));

static_assert(std::is_same_v<decltype(least_headroom), const double>);
