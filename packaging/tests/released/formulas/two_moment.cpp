#include "analytic/two_moment.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(GeneralQueue, FIELD(arrival_rate, double), FIELD(arrival_scv, double), FIELD(service, Law),
       FIELD(servers, std::size_t), FIELD(waiting_room, std::optional<std::size_t>));
STRUCT(GeneralQueueMeans, FIELD(waiting_time, double), FIELD(blocking, double));

FUNCTION(variability_factor, double(double, double, double));
FUNCTION(approximate_general_queue, std::optional<GeneralQueueMeans>(const GeneralQueue&));

ENUM(LawKind, exponential, deterministic, uniform, erlang, gamma, lognormal, weibull, pareto,
     hyperexponential, ge, empirical, mmpp);
STRUCT(Law, FIELD(kind, LawKind), FIELD(mean, double), FIELD(scv, double),
       FIELD(samples, std::shared_ptr<const std::vector<double>>),
       FIELD(modulation, std::shared_ptr<const ModulatedRate>));

FUNCTION(empirical_law, Law(std::vector<double>));
FUNCTION(mmpp_law, Law(ModulatedRate));
