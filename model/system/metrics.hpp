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
};

/// A percentile of the response time, the waiting time or the backlog.
struct Percentile {
  Quantity of;
  double level;
};

struct QuantityTraits {
  Quantity quantity;
  std::string_view name;
  std::string_view unit;  ///< "1" for a pure number
  std::optional<Percentile> percentile;

  [[nodiscard]] constexpr bool is_share() const {
    return unit == "1" && (quantity <= Quantity::deadline_miss || quantity == Quantity::backlogged ||
                           quantity == Quantity::local_share || quantity == Quantity::effective_utilization);
  }
};

[[nodiscard]] const QuantityTraits& traits_of(Quantity quantity);

[[nodiscard]] bool among(Quantity quantity, std::initializer_list<Quantity> list);

/// Nothing if no quantity has that name.
[[nodiscard]] std::optional<Quantity> quantity_named(std::string_view name);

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
  instance
};

/// One number that a scenario reports.
struct Metric {
  std::string name;  ///< such as "app.web.response_time"
  Quantity quantity = Quantity::response_time;
  Scope scope = Scope::vm;
  std::size_t element =
      0;                   ///< its index among the sources, VMs, channels, hosts, links, devices or instances
  std::size_t member = 0;  ///< which of a VM's classes or copies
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

/// All metrics of a scenario, in the order of the output.
[[nodiscard]] std::vector<Metric> list_metrics(const Scenario& scenario);

/// The indices in `metrics` of those that decide when a run stops. Refuses a name that is not among them.
[[nodiscard]] std::vector<std::size_t> watched_metrics(const Scenario& scenario,
                                                       const std::vector<Metric>& metrics);

}  // namespace queuegrid
