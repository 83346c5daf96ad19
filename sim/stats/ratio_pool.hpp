#pragma once

// Estimates the metrics that a replication reports as a numerator and a denominator, such as power.
//
// The Estimator for jobs adds each Record, and the pool keeps a row for each of its RatioSums. Intervals
// turns the rows of one metric into a value with a confidence interval.

#include <map>
#include <optional>
#include <vector>

#include "sim/measure/record.hpp"
#include "sim/stats/intervals.hpp"

namespace queuegrid {

/// The ratios of all replications, and the metrics that follow from them.
class RatioPool {
 public:
  void add(const Record& record);

  [[nodiscard]] std::optional<Estimate> estimate(const Metric& metric, const Intervals& intervals) const;

 private:
  struct Row {
    double top = 0;
    double bottom = 0;
    double jobs = 0;  ///< measured
  };

  std::map<RatioSums::Key, std::vector<Row>> rows_;
};

}  // namespace queuegrid
