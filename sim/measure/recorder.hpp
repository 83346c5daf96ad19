#pragma once

// Records the ends of visits and of jobs: in the meters, end to end, and in the job log.
//
// Elements call `visit` or `stay` when a job leaves them, and its source calls `leave` when it is out of the
// system. Jobs of the warm-up, and those that come after the measured ones, are only counted.

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "sim/measure/job_counts.hpp"
#include "sim/measure/job_log.hpp"
#include "sim/measure/vm_meters.hpp"

namespace queuegrid {

class Recorder {
 public:
  /// `log` may be empty.
  Recorder(const Scenario& scenario, JobCounts& counts, std::uint64_t replication, JobLog::Sink log);

  [[nodiscard]] bool is_measured(const Job& job) const { return counts_.is_measured(job); }

  /// A visit to that VM copy has ended. `meter` is the copy's for the job's class.
  void visit(const Job& job, const Address& where, Meter& meter, double now, bool lost) {
    if (!is_measured(job)) {
      return;
    }
    if (lost) {
      meter.count_lost(job);
    } else {
      meter.count_done(job, now);
    }
    if (log_) [[unlikely]] {
      log_visit(job, where, now, lost);
    }
  }

  /// A stay at a place without meters has: a channel, a link or the job's own source.
  void stay(const Job& job, std::size_t source, std::string_view place, double now, bool lost);

  /// The job is out of the system.
  void leave(const Job& job, std::size_t source, double now, bool lost) {
    ++counts_.left;
    if (!is_measured(job)) {
      return;
    }
    const OfSource& own = sources_[source];
    counts_.end_time = now;
    counts_.outstanding -= own.awaited;
    if (own.meter) {
      own.meter->count(job, now, lost);
    }
    if (log_) [[unlikely]] {
      log_->close(job);
    }
  }

  /// Appends a tally for each source whose jobs make more than one plain visit.
  void add_to(Record& record);

 private:
  struct OfSource {
    std::uint64_t awaited = 1;             ///< 0 for a random source beside a job list, which ends the run
    std::unique_ptr<EndToEndMeter> meter;  ///< null where its one visit says it all
  };

  void log_visit(const Job& job, Address where, double now, bool lost);

  const Scenario& scenario_;
  JobCounts& counts_;
  std::vector<OfSource> sources_;
  std::optional<JobLog> log_;
};

}  // namespace queuegrid
