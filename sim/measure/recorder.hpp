#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "sim/measure/job_log.hpp"
#include "sim/measure/job_counts.hpp"
#include "sim/elements/vm_copies.hpp"

namespace queuegrid {

/// Notes what happens to the measured jobs that have a ticket: in the meters, end to end, and in the job log.
class Recorder {
 public:
  /// `log` may be empty.
  Recorder(const Scenario& scenario, JobCounts& ledger, std::uint64_t replication, JobLog::Sink log);

  /// A visit to a VM copy has ended.
  void visit(const Job& job, std::size_t source, const Node& node, double now, bool lost);

  /// A stay at a channel, a link or its own source has.
  void stay(const Job& job, std::size_t source, std::string_view element, double now, bool lost);

  /// The job is out of the system.
  void leave(const Job& job, std::size_t source, double now, bool lost);

  /// Appends a tally for each source that makes more than one plain visit.
  void add_to(Record& record);

 private:
  const Scenario& scenario_;
  JobCounts& ledger_;
  bool replay_;
  std::vector<std::unique_ptr<EndToEndMeter>> journeys_;  ///< by source; null where its one visit says it all
  std::optional<JobLog> log_;
};

}  // namespace queuegrid
