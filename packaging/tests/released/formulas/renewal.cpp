#include "analytic/renewal.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(GammaArrivalQueue, FIELD(arrival_rate, double), FIELD(arrival_scv, double),
       FIELD(service_rate, double), FIELD(servers, std::size_t));
STRUCT(RenewalWait, FIELD(probability, double), FIELD(rate, double));

FUNCTION(solve_gamma_arrivals, RenewalWait(const GammaArrivalQueue&));
