#pragma once

// Metrics: what can be asked of a scenario.
//
// A metric is a quantity, such as the response time, of one part of the system. Both the simulation and the
// formulas answer for the list that `list_metrics` makes. docs/results.md defines each.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

enum class Quantity : std::uint8_t {
  response_time,
  response_time_p50,
  response_time_p95,
  response_time_p99,
  response_time_variance,
  waiting_time,
  waiting_time_p50,
  waiting_time_p95,
  waiting_time_p99,
  jobs,
  waiting_jobs,
  waiting_jobs_variance,
  workload,
  utilization,
  throughput,
  blocking,
  loss,
  immediate_service,
  deadline_miss,
  preemptions,
  backlog,
  backlog_p95,
  backlog_p99,
  backlog_max,
  backlogged,
  offload_scv,
  visits,
  max_clients,
  scalability,
  complexity,
  local_share,
  bytes_moved,
  prediction_error,
  power,
  energy,
  energy_per_job,
  // Only sizing gives these.
  effective_capacity,
  effective_utilization,
  burstable,
  hourly_price,
  // These have a parameter. See Measure.
  response_time_percentile,
  waiting_time_percentile,
  backlog_percentile,
  workload_percentile,
  state,
};

/// A percentile of the response time, the waiting time, the backlog or the workload.
struct Percentile {
  Quantity of;
  double level = 0;
  double beyond = 1 - level;  ///< the share above it, with the digits that 1 - `level` may have lost
};

struct QuantityTraits {
  Quantity quantity;
  std::string_view name;
  std::string_view unit;                 ///< "1" for a pure number
  std::optional<Percentile> percentile;  ///< with the level 0 if that is a parameter; see percentile_of()

  [[nodiscard]] constexpr bool is_share() const {
    return unit == "1" && (quantity <= Quantity::deadline_miss || quantity == Quantity::backlogged ||
                           quantity == Quantity::local_share || quantity == Quantity::effective_utilization ||
                           quantity == Quantity::state);
  }
};

[[nodiscard]] const QuantityTraits& traits_of(Quantity quantity);

[[nodiscard]] bool among(Quantity quantity, std::initializer_list<Quantity> list);

/// A quantity with its parameter: the last part of a metric's name, such as response_time_p99_9 or state_3.
struct Measure {
  Quantity quantity = Quantity::response_time;
  double parameter = 0;  ///< the percent of a percentile, or the jobs of a state

  auto operator<=>(const Measure&) const = default;
};

[[nodiscard]] inline bool has_parameter(Quantity quantity) {
  return quantity >= Quantity::response_time_percentile && quantity <= Quantity::state;
}

/// Nothing if it is no percentile.
[[nodiscard]] std::optional<Percentile> percentile_of(const Measure& measure);

/// The percentile of that quantity at this percent, which is rounded to 12 decimals.
[[nodiscard]] Measure percentile_at(Quantity of, double percent);

[[nodiscard]] std::string name_of(const Measure& measure);

/// What a metric of this name measures, judging by its last part. Nothing if that is no measure's name.
[[nodiscard]] std::optional<Measure> measure_named(std::string_view metric);

/// The fix for a name that is none of these metrics. It knows how a percentile is mistyped.
[[nodiscard]] std::string suggest_metric(const std::string& name, const std::vector<std::string>& known);

enum class Scope : std::uint8_t {
  source,
  vm,
  job_class,
  copy,
  tier,
  placement,  ///< how a balancer with replicas places its jobs
  channel,
  host,
  link,
  platform,
  device,
  instance,
  level,  ///< of a scheduler tree
};

/// One number that a scenario reports.
struct Metric {
  std::string name;  ///< such as "app.web.response_time"
  Quantity quantity = Quantity::response_time;
  Scope scope = Scope::vm;
  std::size_t element =
      0;                   ///< its index among the sources, VMs, channels, hosts, links, devices or instances
  std::size_t member = 0;  ///< which of a VM's classes or copies, or of a tree's levels
  double parameter = 0;    ///< of its quantity

  [[nodiscard]] Measure measure() const { return {quantity, parameter}; }
};

[[nodiscard]] inline bool is_fluid(const Metric& metric) {
  return metric.scope == Scope::device || metric.scope == Scope::instance;
}

/// The levels at which a distribution is drawn.
inline constexpr std::array curve_levels{0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.997, 0.999};

/// Whether the metric, a median, also carries its distribution at those levels.
[[nodiscard]] inline bool has_curve(const Metric& metric) {
  return (metric.scope == Scope::source && metric.quantity == Quantity::response_time_p50) ||
         (metric.scope == Scope::vm && metric.quantity == Quantity::waiting_time_p50);
}

/// The measures with a parameter that the settings ask for, by `percentiles`, by `states` or by name.
[[nodiscard]] std::vector<Measure> asked_measures(const RunSettings& run);

/// All metrics of a scenario, in the order of the output.
[[nodiscard]] std::vector<Metric> list_metrics(const Scenario& scenario);

/// The indices in `metrics` of those that decide when a run stops. Refuses a name that is not among them.
[[nodiscard]] std::vector<std::size_t> watched_metrics(const Scenario& scenario,
                                                       const std::vector<Metric>& metrics);

}  // namespace queuegrid
