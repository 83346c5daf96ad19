#pragma once

// The job log of one replication: a CSV row for each measured visit. docs/results.md has the columns.

#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <string_view>

#include "sim/core/job.hpp"

namespace queuegrid {

inline constexpr std::string_view job_log_header =
    "replication,job,source,element,arrival,start,end,outcome\n";

/// Writes one replication's CSV rows in order of arrival, whatever the order in which jobs leave.
class JobLog {
 public:
  using Sink = std::function<void(std::string_view)>;

  JobLog(std::uint64_t replication, std::uint64_t first_job, Sink sink);

  /// One visit. The names must already be CSV cells.
  void add(const Job& job, std::string_view source, std::string_view element, double end, bool lost);

  /// The job has no more visits.
  void close(const Job& job);
  /// Writes all that is held back.
  void flush();

 private:
  std::uint64_t replication_;
  std::uint64_t first_job_;
  Sink sink_;
  std::uint64_t next_job_;
  struct Held {
    std::string rows;
    bool left = false;
  };
  Held& held_for(const Job& job);
  std::deque<Held> held_;  ///< from `next_job_` on
  std::string buffer_;
};

}  // namespace queuegrid
