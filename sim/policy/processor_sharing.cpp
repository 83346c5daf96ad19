#include <algorithm>

#include "sim/policy/policy.hpp"

namespace queuegrid {
namespace {

/// All jobs share the cores equally, with at most one core each. They all gain service at one rate, so a
/// single count of the service given stands for every job's progress.
class ProcessorSharing final : public Policy {
 public:
  ProcessorSharing(const Station& station, std::size_t classes) : station_(station), counts_(classes) {}

  void arrive(const Job& job, double now) override {
    given_ += (station_.clock(now) - since_) * rate_;
    Entry entry{given_ + job.work, job};
    station_.start(entry.job, now);
    jobs_.push_back(entry);
    std::push_heap(jobs_.begin(), jobs_.end());
    if (counts_[job.job_class]++ == 0) {
      active_.push_back(job.job_class);
    }
    reshare(now);
  }

  Job finish(std::size_t /*lane*/, double now) override {
    const Job done = jobs_.front().job;
    given_ = jobs_.front().ends_at;
    std::pop_heap(jobs_.begin(), jobs_.end());
    jobs_.pop_back();
    let_go(done, now);
    return done;
  }

  std::optional<RemovedJob> remove(std::uint32_t request, double now) override {
    const auto found =
        std::ranges::find(jobs_, request, [](const Entry& entry) { return entry.job.request; });
    if (found == jobs_.end()) {
      return std::nullopt;
    }
    given_ += (station_.clock(now) - since_) * rate_;
    const RemovedJob removed{found->job, std::max(0.0, found->ends_at - given_)};
    jobs_.erase(found);
    std::make_heap(jobs_.begin(), jobs_.end());
    let_go(removed.job, now);
    return removed;
  }

  void resume(double now) override {
    for (Entry& entry : jobs_) {
      station_.start_if_waiting(entry.job, now);
    }
  }

  void list(std::vector<Job>& jobs) const override {
    std::ranges::transform(jobs_, std::back_inserter(jobs), &Entry::job);
  }

 private:
  struct Entry {
    double ends_at;  ///< on the count of service given
    Job job;

    bool operator<(const Entry& other) const {
      return ends_at != other.ends_at ? ends_at > other.ends_at : job.id > other.job.id;
    }
  };

  void let_go(const Job& job, double now) {
    if (--counts_[job.job_class] == 0) {
      std::erase(active_, job.job_class);
      station_.set_share(job.job_class, now, 0);
    }
    reshare(now);
  }

  void reshare(double now) {
    since_ = station_.clock(now);
    if (jobs_.empty()) {
      given_ = rate_ = 0;
      station_.idle(0, now);
      return;
    }
    const std::size_t busy = std::min(station_.cores(), jobs_.size());
    rate_ = static_cast<double>(busy) / static_cast<double>(jobs_.size());
    for (const std::size_t job_class : active_) {
      station_.set_share(job_class, now, rate_ * static_cast<double>(counts_[job_class]));
    }
    station_.run(0, now, std::max(0.0, jobs_.front().ends_at - given_) / rate_, busy);
  }

  Station station_;
  std::vector<Entry> jobs_;          ///< a heap, with the next to end in front
  std::vector<std::size_t> counts_;  ///< by class
  std::vector<std::size_t> active_;  ///< the classes that have jobs
  double given_ = 0;  ///< seconds of service that a job would have had since the last idle time
  double rate_ = 0;   ///< cores for each job
  double since_ = 0;
};

}  // namespace

std::unique_ptr<Policy> make_ps(const Station& station, const Vm& /*vm*/, const Classes& classes) {
  return std::make_unique<ProcessorSharing>(station, classes.size());
}

}  // namespace queuegrid
