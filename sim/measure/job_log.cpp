#include "sim/measure/job_log.hpp"

#include <fmt/core.h>

#include <utility>

namespace queuegrid {

JobLog::JobLog(std::uint64_t replication, std::uint64_t first_job, Sink sink)
    : replication_(replication), first_job_(first_job), sink_(std::move(sink)), next_job_(first_job) {}

JobLog::Held& JobLog::held_for(const Job& job) {
  held_.resize(std::max<std::size_t>(held_.size(), job.id - next_job_ + 1));
  return held_[job.id - next_job_];
}

void JobLog::add(const Job& job, std::string_view source, std::string_view element, double end, bool lost) {
  held_for(job).rows += fmt::format(
      "{},{},{},{},{},{},{},{}\n", replication_, job.id - first_job_, source, element, job.arrival,
      job.start == never ? "" : fmt::format("{}", job.start), end, lost ? "lost" : "done");
}

void JobLog::close(const Job& job) {
  held_for(job).left = true;
  for (; !held_.empty() && held_.front().left; held_.pop_front(), ++next_job_) {
    buffer_ += held_.front().rows;
  }
  if (buffer_.size() > 60'000) {
    sink_(std::exchange(buffer_, {}));
  }
}

void JobLog::flush() {
  for (const Held& held : std::exchange(held_, {})) {
    buffer_ += held.rows;
  }
  sink_(std::exchange(buffer_, {}));
}

}  // namespace queuegrid
