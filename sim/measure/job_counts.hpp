#pragma once

// Counts the jobs of one replication in and out, which tells which are measured and when the run is over.

#include <cstdint>

#include "sim/core/job.hpp"

namespace queuegrid {

struct JobCounts {
  std::uint64_t first_measured = 0;
  std::uint64_t measured = 0;
  /// Measured (or listed) jobs that have yet to leave, plus 1 until the measured time has ended.
  std::uint64_t outstanding = 0;
  std::uint64_t arrived = 0;
  std::uint64_t left = 0;
  double end_time = 0;  ///< when the last measured job left

  [[nodiscard]] bool is_measured(const Job& job) const { return job.id - first_measured < measured; }
};

}  // namespace queuegrid
