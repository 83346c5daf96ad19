#include "analytic/gps.hpp"

#include "../checks.hpp"

using namespace queuegrid;

STRUCT(GpsClass, FIELD(arrival_rate, double), FIELD(weight, double), FIELD(mean_service, double),
       FIELD(arrival_scv, double), FIELD(service_scv, double));
STRUCT(GpsMeans, FIELD(workload, double), FIELD(jobs, std::vector<double>));

FUNCTION(checked_load, double(const GpsClasses&));
FUNCTION(gps_heavy_traffic, GpsMeans(const GpsClasses&));
FUNCTION(weighted_pps_jobs, std::vector<double>(const GpsClasses&));
FUNCTION(gps_mean_field_jobs, std::vector<double>(const GpsClasses&));
FUNCTION(anchor_gps, GpsMeans(const GpsClasses&, const std::vector<double>&));
FUNCTION(anchor_weighted_pps, GpsMeans(const GpsClasses&));

static_assert(std::is_same_v<GpsClasses, std::vector<GpsClass>>);
