#pragma once

// Measures the distributions of one VM copy's jobs and workload over time.
//
// A copy gets a probe only if a state or a percentile of the workload is asked for. Each of its meters calls
// the probe before it moves on, so the probe always finds them as they were since it last looked.

#include <cstddef>
#include <span>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/measure/histogram.hpp"

namespace queuegrid {

class Meter;

struct CopyDistributions {
  std::vector<double> states;  ///< seconds with each number of jobs, from 0 up to the most that is asked for
  Histogram workloads;         ///< sampled at regular times
};

class CopyProbe {
 public:
  /// `meters` are those of the copy's classes. A `sample_gap` of `never` takes no samples of the workload.
  CopyProbe(std::span<const Meter> meters, const CopyDistributions& empty, double sample_gap)
      : meters_(meters), empty_(&empty), seen_(empty), sample_gap_(sample_gap) {}

  void advance(double now);
  /// Forgets what it has seen.
  void open(double now);

  [[nodiscard]] const CopyDistributions& seen() const { return seen_; }

 private:
  std::span<const Meter> meters_;
  const CopyDistributions* empty_;
  CopyDistributions seen_;
  double sample_gap_;
  double next_sample_ = sample_gap_;
  double since_ = 0;
};

}  // namespace queuegrid
