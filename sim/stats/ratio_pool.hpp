#pragma once

#include <map>
#include <optional>
#include <vector>

#include "sim/stats/intervals.hpp"
#include "sim/measure/record.hpp"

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
