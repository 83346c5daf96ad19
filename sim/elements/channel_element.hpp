#pragma once

#include <cstddef>
#include <deque>
#include <optional>

#include "sim/core/job.hpp"
#include "sim/core/lanes.hpp"
#include "sim/random/rate_process.hpp"

namespace queuegrid {

/// Sends jobs over a channel, first in first out. It has two lanes: the transfer in progress, and after it
/// the wait for the channel's next change, so that a transfer due at the start of an outage still ends.
class Uplink {
 public:
  static constexpr std::size_t lane_count = 2;

  struct Load {
    Job job;
    double bytes = 0;
  };

  Uplink(RateProcess process, Lanes& lanes, std::size_t first_lane);

  void arrive(const Load& load, double now);
  /// That lane was due. Returns the job that is through, if it was a transfer.
  std::optional<Job> finish(std::size_t lane, double now);

  [[nodiscard]] bool is_transfer(std::size_t lane) const { return lane == transfer_lane_; }
  [[nodiscard]] double rate() const { return process_.rate(); }
  /// The size of the transfer in progress.
  [[nodiscard]] double bytes() const { return line_.front().bytes; }
  [[nodiscard]] std::size_t present() const { return line_.size(); }

  /// Since time 0, counting a job once it is through.
  [[nodiscard]] double bits_sent() const { return bits_sent_; }
  [[nodiscard]] double bits_possible(double now) const { return process_.integral(now); }

 private:
  void start_next(double now);
  [[nodiscard]] double due() const;

  RateProcess process_;
  Lanes* lanes_;
  std::size_t transfer_lane_;
  std::deque<Load> line_;
  double bits_sent_ = 0;
  double bits_left_ = 0;
  double since_ = 0;
};

}  // namespace queuegrid
