#include "analytic/gps_chain.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<GpsClass>);

STRUCT(GpsChainSolution, FIELD(jobs, std::vector<double>), FIELD(busy, std::vector<double>),
       FIELD(states, std::size_t), FIELD(shortfall, double));

FUNCTION(solve_gps_chain, std::optional<GpsChainSolution>(const GpsClasses&, double));

static_assert(requires(GpsClasses classes) { solve_gps_chain(classes); });
