#include <algorithm>
#include <numeric>

#include "sim/policy/policy.hpp"

namespace queuegrid {
namespace {

/// First come, first served: one line, and each job holds a core to its end.
class Fcfs final : public Policy {
 public:
  explicit Fcfs(const Station& station)
      : station_(station), running_(station.cores(), Job{.arrival = never}), free_(station.cores()) {
    std::iota(free_.rbegin(), free_.rend(), 0);
  }

  [[gnu::flatten]] void arrive(const Job& job, double now) override {
    if (free_.empty()) {
      line_.push(job);
      return;
    }
    serve(job, free_.back(), now);
    free_.pop_back();
  }

  [[gnu::flatten]] Job finish(std::size_t lane, double now) override {
    const Job done = running_[lane];
    station_.set_share(done.job_class, now, station_.share(done.job_class) - 1);
    if (line_.empty()) {
      station_.idle(lane, now);
      running_[lane].arrival = never;
      free_.push_back(lane);
    } else {
      serve(line_.front(), lane, now);
      line_.pop();
    }
    return done;
  }

  std::optional<RemovedJob> remove(std::uint32_t request, double now) override {
    for (std::size_t lane = 0; lane < running_.size(); ++lane) {
      if (is_present(running_[lane]) && running_[lane].request == request) {
        const double left = station_.work_left(lane, now);
        return RemovedJob{finish(lane, now), left};
      }
    }
    const std::optional<Job> job = line_.remove(request);
    return job ? std::optional(RemovedJob{*job, job->work}) : std::nullopt;
  }

  void resume(double now) override {
    for (Job& job : running_) {
      if (is_present(job)) {
        station_.start_if_waiting(job, now);
      }
    }
  }

  void list(std::vector<Job>& jobs) const override {
    std::ranges::copy_if(running_, std::back_inserter(jobs), is_present);
    line_.append_to(jobs);
  }

 private:
  static bool is_present(const Job& job) { return job.arrival != never; }

  void serve(const Job& job, std::size_t lane, double now) {
    station_.run(lane, now, job.work, 1);
    station_.start(running_[lane] = job, now);
    station_.set_share(job.job_class, now, station_.share(job.job_class) + 1);
  }

  Station station_;
  JobLine line_;
  std::vector<Job> running_;       ///< by lane; without an arrival while it idles
  std::vector<std::size_t> free_;  ///< lanes; the one freed last is reused first
};

}  // namespace

std::unique_ptr<Policy> make_fcfs(const Station& station, const Vm& /*vm*/, const Classes& /*classes*/) {
  return std::make_unique<Fcfs>(station);
}

}  // namespace queuegrid
