#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/scenario.hpp"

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
};

/// A percentile of the response or the waiting time.
struct Percentile {
  Quantity of;
  double level;
};

struct QuantityTraits {
  Quantity quantity;
  std::string_view name;
  std::string_view unit;  ///< "1" for a share
  std::optional<Percentile> percentile;
};

[[nodiscard]] const QuantityTraits& traits_of(Quantity quantity);

enum class Scope : std::uint8_t { source, vm, job_class, copy };

/// One number that a scenario reports.
struct Metric {
  std::string name;  ///< such as "app.web.response_time"
  Quantity quantity = Quantity::response_time;
  Scope scope = Scope::vm;
  std::size_t vm = 0;      ///< index of the VM; for a source, the one that it sends to
  std::size_t member = 0;  ///< which of that VM's classes (for a source or class) or copies
};

/// All metrics of a scenario, in the order of the output.
[[nodiscard]] std::vector<Metric> list_metrics(const Scenario& scenario);

/// The indices in `metrics` of those that decide when a run stops. Refuses a name that is not among them.
[[nodiscard]] std::vector<std::size_t> watched_metrics(const Scenario& scenario,
                                                       const std::vector<Metric>& metrics);

}  // namespace queuegrid
