#pragma once

// The interface that turns the records of replications into an estimate for each metric.
//
// run_experiment() adds each replication's Record, and after a round asks for the estimates to see whether
// they are precise enough. There is one Estimator for jobs and one for fluids. Both take their confidence
// intervals from intervals.hpp.

#include <memory>
#include <optional>

#include "sim/planning/run_length.hpp"
#include "sim/stats/intervals.hpp"

namespace queuegrid {

/// Turns independent replications into estimates with intervals.
class Estimator {
 public:
  Estimator() = default;
  Estimator(const Estimator&) = delete;
  Estimator& operator=(const Estimator&) = delete;
  virtual ~Estimator() = default;

  virtual void add(const Record& record) = 0;
  [[nodiscard]] virtual const Intervals& intervals() const = 0;
  /// Nothing where no job, or no time, was observed. The trust is that of this metric alone.
  [[nodiscard]] virtual std::optional<Estimate> estimate(const Metric& metric) const = 0;
  /// Of a metric that has one; empty if nothing was observed.
  [[nodiscard]] virtual std::vector<Estimate> curve(const Metric& /*metric*/) const { return {}; }
  /// For a percentile of a time: the share of jobs within each of the run's `time_bounds`.
  [[nodiscard]] virtual std::vector<Estimate> shares_within(const Metric& /*metric*/) const { return {}; }

  /// The parts of the needs on which the metric's trust depends.
  [[nodiscard]] virtual std::vector<std::size_t> parts_of(const Metric& metric) const = 0;

  /// The clock's rounding at the end of the longest replication, relative to the times of one of the needs'
  /// parts.
  [[nodiscard]] virtual double clock_error(std::size_t part) const = 0;
};

// The scenario must outlive them.

/// For the metrics of jobs and what they meet.
[[nodiscard]] std::unique_ptr<Estimator> make_job_estimator(const Scenario& scenario, const RunNeeds& needs);
/// For those of devices and instances.
[[nodiscard]] std::unique_ptr<Estimator> make_fluid_estimator(const Scenario& scenario,
                                                              const RunNeeds& needs);

}  // namespace queuegrid
