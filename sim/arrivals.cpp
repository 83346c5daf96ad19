#include "sim/arrivals.hpp"

namespace queuegrid {

Arrivals::Arrivals(const Source& source, std::uint64_t seed, std::uint64_t replication)
    : due_(source.list || has_poisson_batches(source.arrivals) ? 1 : source.count),
      deadline_(source.deadline),
      list_(source.list.get()),
      copies_(source.count),
      draws_work_(source.work.has_value()) {
  const auto id = [&](const std::string& purpose) {
    return StreamId{seed, replication, source.name + "." + purpose};
  };
  if (source.work) {
    work_ = value_stream(*source.work, id("work"));
  }
  if (list_ != nullptr) {
    due_.set(0, list_->jobs.front().arrival);
    return;
  }
  if (has_poisson_batches(source.arrivals)) {
    // Together the copies are the same process at a higher rate.
    times_.push_back(
        time_stream(scaled(source.arrivals, 1 / static_cast<double>(copies_)), false, id("arrivals.0")));
  } else {
    for (std::size_t copy = 0; copy < copies_; ++copy) {
      times_.push_back(time_stream(source.arrivals, copies_ > 1, id("arrivals." + std::to_string(copy))));
    }
  }
  for (std::size_t copy = 0; copy < times_.size(); ++copy) {
    due_.set(copy, times_[copy].next());
  }
}

ListedJob Arrivals::take_listed() {
  ListedJob job = list_->jobs[taken_++ / copies_];
  const std::size_t next = taken_ / copies_;
  due_.set(0, next < list_->jobs.size() ? list_->jobs[next].arrival : never);
  job.work = draws_work_ ? work_.next() : job.work;
  job.deadline = job.deadline == never ? deadline_ : job.deadline;
  return job;
}

}  // namespace queuegrid
