#include "sim/job_log.hpp"

#include <fmt/core.h>

#include <utility>

namespace queuegrid {

JobLog::JobLog(std::uint64_t replication, std::uint64_t first_job, Sink sink)
    : replication_(replication), first_job_(first_job), sink_(std::move(sink)), next_job_(first_job) {}

void JobLog::add(const Job& job, std::string_view source, std::string_view element, double end, bool lost) {
  held_.resize(std::max<std::size_t>(held_.size(), job.id - next_job_ + 1));
  held_[job.id - next_job_] =
      fmt::format("{},{},{},{},{},{},{},{}\n", replication_, job.id - first_job_, source, element,
                  job.arrival, lost ? "" : fmt::format("{}", job.start), end, lost ? "lost" : "done");
  for (; !held_.empty() && !held_.front().empty(); held_.pop_front(), ++next_job_) {
    buffer_ += held_.front();
  }
  if (buffer_.size() > 60'000) {
    sink_(std::exchange(buffer_, {}));
  }
}

void JobLog::flush() {
  for (const std::string& row : std::exchange(held_, {})) {
    buffer_ += row;
  }
  sink_(std::exchange(buffer_, {}));
}

}  // namespace queuegrid
