#include "analytic/predict.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<Scenario>);

FUNCTION(predict, Predictions(const Scenario&, const std::vector<Metric>&));

ENUM(Kind, exact, approximation, published);
STRUCT(Prediction, FIELD(method, std::string), FIELD(kind, Kind), FIELD(value, std::optional<double>),
       FIELD(note, std::string), FIELD(misprint, bool), FIELD(of_fit, bool),
       FIELD(curve, std::vector<double>));
STRUCT(Predictions, FIELD(metrics, std::vector<std::vector<Prediction>>),
       FIELD(notes, std::vector<std::string>));

ENUM(Quantity, response_time, response_time_p50, response_time_p95, response_time_p99, response_time_variance,
     waiting_time, waiting_time_p50, waiting_time_p95, waiting_time_p99, jobs, waiting_jobs,
     waiting_jobs_variance, workload, utilization, throughput, blocking, loss, immediate_service,
     deadline_miss, preemptions, backlog, backlog_p95, backlog_p99, backlog_max, backlogged, offload_scv,
     visits, max_clients, scalability, complexity, local_share, bytes_moved, prediction_error, power, energy,
     energy_per_job, effective_capacity, effective_utilization, burstable, hourly_price);
ENUM(Scope, source, vm, job_class, copy, tier, placement, channel, host, link, platform, device, instance);
STRUCT(Metric, FIELD(name, std::string), FIELD(quantity, Quantity), FIELD(scope, Scope),
       FIELD(element, std::size_t), FIELD(member, std::size_t));

FUNCTION(list_metrics, std::vector<Metric>(const Scenario&));
static_assert(std::is_same_v<decltype(curve_levels)::value_type, double>);
