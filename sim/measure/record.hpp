#pragma once

// All that one replication measured: sums over its jobs, and integrals over its time.
//
// A Record has no means and no intervals. It goes from the worker that ran the replication to the estimators
// in sim/stats/, which make those from many records.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "model/system/metrics.hpp"
#include "sim/measure/copy_probe.hpp"
#include "sim/measure/histogram.hpp"

namespace queuegrid {

/// Sums over the measured jobs.
struct JobSums {
  double done = 0;
  double lost = 0;
  double missed = 0;  ///< late, or lost with a deadline
  double response = 0;
  double response_squares = 0;
  double waiting = 0;
  double lost_after_no_wait = 0;  ///< started at once, and then lost to a failure

  JobSums& operator+=(const JobSums& other);
};

/// Integrals over the measured time.
struct Areas {
  double jobs = 0;
  double waiting = 0;
  double waiting_squares = 0;
  double busy_cores = 0;
  double workload = 0;
  double preemptions = 0;  ///< a count

  Areas& operator+=(const Areas& other);
};

/// What one replication saw of a VM, or of one of its classes or copies.
struct Tally {
  JobSums sums;
  Areas areas;
  Histogram responses;
  Histogram waits;
  CopyDistributions over_time;  ///< of a copy, or summed over a VM's copies
};

/// What one replication adds to a metric that is a ratio of two sums.
struct RatioSums {
  struct Key {
    Scope scope = Scope::host;
    Quantity quantity = Quantity::utilization;
    std::size_t element = 0;
    std::size_t member = 0;  ///< the level of a tree
    std::size_t group = 0;   ///< of equal nodes in a tier or level

    auto operator<=>(const Key&) const = default;
  };

  Key key;
  double top = 0;
  double bottom = 0;

  /// Counts one observation of a mean.
  void add(double value) {
    top += value;
    bottom += 1;
  }
};

/// Integrals over the measured time, for a device or an instance.
struct FlowSums {
  double backlog = 0;        ///< bit seconds
  double entered = 0;        ///< bits
  double moved = 0;          ///< of the rate that leaves
  double moved_squares = 0;  ///< of its square
  double backlogged = 0;     ///< seconds
  double peak = 0;           ///< the largest backlog
};

struct FlowTally {
  FlowSums sums;
  Histogram samples;  ///< of the backlog, at regular times
};

/// The measured jobs are cut into this many equal parts, to tell whether the warm-up was long enough.
inline constexpr std::size_t segment_count = 16;

/// A quantity's running total at the end of each segment.
using Series = std::array<double, segment_count>;

/// The result of one replication.
struct Record {
  double duration = 0;          ///< of the measurement, in seconds
  double end_time = 0;          ///< the clock at the end
  std::uint64_t measured = 0;   ///< jobs
  std::uint64_t simulated = 0;  ///< jobs, warm-up included
  Series elapsed{};             ///< seconds
  /// The areas under each VM class's jobs and workload and the jobs on links, or under each buffer's backlog.
  std::vector<Series> levels;
  /// For each VM: the whole, its classes, then its copies if it has several. Then each source that makes
  /// more than one plain visit, and then each tier.
  std::vector<Tally> tallies;
  std::vector<RatioSums> ratios;
  std::vector<FlowTally> flows;  ///< the devices', then the instances'
};

/// The bytes that carry a record from a worker to its parent. They are no stored format.
[[nodiscard]] std::string pack(const Record& record);
[[nodiscard]] Record unpack_record(std::string_view bytes);

}  // namespace queuegrid
