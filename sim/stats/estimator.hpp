#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "model/metrics.hpp"
#include "model/results.hpp"
#include "sim/stats/record.hpp"
#include "sim/stats/run_length.hpp"

namespace queuegrid {

/// Turns independent replications, of any lengths, into estimates with intervals.
class Estimator {
 public:
  Estimator(const Scenario& scenario, const RunNeeds& needs);

  void add(const Record& record);

  [[nodiscard]] std::uint64_t jobs() const { return jobs_; }
  [[nodiscard]] std::size_t replications() const { return replications_; }
  /// The rounding of the clock at the end of the longest replication, relative to the VM's service times.
  [[nodiscard]] double clock_error(std::size_t vm) const;

  /// Nothing where no job, or no time, was observed. The trust is that of this metric alone.
  [[nodiscard]] std::optional<Estimate> estimate(const Metric& metric) const;

 private:
  /// What one replication adds to one tally.
  struct Row {
    JobSums sums;
    Areas areas;
    double immediate = 0;
    double duration = 0;
    double core_seconds = 0;  ///< available
  };
  struct Pool {
    double cores = 1;
    std::vector<Row> rows;
    PooledHistogram responses;
    PooledHistogram waits;
  };
  using Column = double (*)(const Row&);

  [[nodiscard]] const Pool& pool_of(const Metric& metric) const;
  [[nodiscard]] std::optional<Estimate> raw_estimate(const Metric& metric) const;
  [[nodiscard]] std::optional<Estimate> ratio(const Pool& pool, Column top, Column bottom) const;
  [[nodiscard]] std::optional<Estimate> variance(const Pool& pool, Column squares, Column top,
                                                 Column bottom) const;
  [[nodiscard]] std::optional<Estimate> percentile(const PooledHistogram& histogram, double level) const;
  /// From the sum over replications of their squared contributions to the error.
  [[nodiscard]] Estimate with_interval(double value, double square_sum) const;
  /// Adds what the spread between replications cannot show: events never seen, and rounding.
  void allow_for_the_unseen(Estimate& estimate, const Metric& metric) const;

  const Scenario* scenario_;
  std::vector<VmNeeds> needs_;
  bool replay_;
  bool replay_is_random_;
  std::vector<std::size_t> first_pools_;  ///< by VM
  std::vector<double> services_;          ///< by VM: a typical service time
  std::vector<Pool> pools_;
  std::size_t replications_ = 0;
  std::uint64_t jobs_ = 0;
  double job_squares_ = 0;
  double end_time_ = 0;
  double degrees_ = 0;  ///< of freedom
  double t_value_ = 0;  ///< Student's, for 95%
};

}  // namespace queuegrid
