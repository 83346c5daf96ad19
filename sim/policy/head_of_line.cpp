#include <algorithm>

#include "sim/policy/policy.hpp"

namespace queuegrid {
namespace {

/// Each class has a line, and the first jobs of the lines share the cores by their classes' claims.
class HeadOfLine final : public Policy {
 public:
  /// A class claims its weight, or with `per_job` its weight for each job that it has.
  HeadOfLine(const Station& station, const Classes& classes, bool per_job)
      : station_(station), per_job_(per_job) {
    for (const ClassTraits& traits : classes) {
      classes_.push_back({.index = classes_.size(), .weight = traits.weight});
    }
  }

  void arrive(const Job& job, double now) override {
    serve_for(station_.clock(now) - since_);
    JobClass& own = classes_[job.job_class];
    own.line.push(job);
    if (own.line.size() == 1) {
      active_.push_back(&own);
      start_head(own, now);
    }
    reshare(now);
  }

  Job finish(std::size_t /*lane*/, double now) override {
    serve_for(planned_);  // not the clock's difference, whose rounding would part jobs that end together
    return let_head_go(*next_, now);
  }

  std::optional<RemovedJob> remove(std::uint32_t request, double now) override {
    for (JobClass* own : active_) {
      if (own->line.front().request == request) {
        serve_for(station_.clock(now) - since_);
        const double left = own->remaining;
        return RemovedJob{let_head_go(*own, now), left};
      }
      if (const std::optional<Job> job = own->line.remove(request)) {
        serve_for(station_.clock(now) - since_);
        reshare(now);
        return RemovedJob{*job, job->work};
      }
    }
    return std::nullopt;
  }

  void resume(double now) override {
    for (JobClass* each : active_) {
      station_.start_if_waiting(each->line.front(), now);
    }
  }

  void list(std::vector<Job>& jobs) const override {
    for (const JobClass* each : active_) {
      each->line.append_to(jobs);
    }
  }

 private:
  struct JobClass {
    std::size_t index = 0;
    double weight = 1;
    JobLine line;
    double remaining = 0;  ///< of the first job, in seconds on a core
    double rate = 0;       ///< cores
  };

  [[nodiscard]] double claim(const JobClass& each) const {
    return per_job_ ? each.weight * static_cast<double>(each.line.size()) : each.weight;
  }

  void start_head(JobClass& own, double now) {
    station_.start(own.line.front(), now);
    own.remaining = own.line.front().work;
  }

  Job let_head_go(JobClass& own, double now) {
    const Job head = own.line.front();
    own.line.pop();
    if (own.line.empty()) {
      std::erase(active_, &own);
      station_.set_share(own.index, now, 0);
    } else {
      start_head(own, now);
    }
    reshare(now);
    return head;
  }

  void serve_for(double seconds) {
    for (JobClass* each : active_) {
      each->remaining = std::max(0.0, each->remaining - each->rate * seconds);
    }
  }

  /// Cores for each unit of claim, such that with no class above one core all cores are used.
  [[nodiscard]] double fill_level() const {
    if (active_.size() <= station_.cores()) {
      return never;
    }
    for (double level = 0;;) {
      auto spare = static_cast<double>(station_.cores());
      double claims = 0;
      for (const JobClass* each : active_) {
        const bool capped = claim(*each) * level >= 1;
        spare -= capped ? 1 : 0;
        claims += capped ? 0 : claim(*each);
      }
      // No core is spare only where a claim is so large that rounding gave it a whole one.
      if (spare <= 0 || spare / claims <= level) {
        return level;
      }
      level = spare / claims;
      if (spare == 1) {
        return level;
      }
    }
  }

  void reshare(double now) {
    since_ = station_.clock(now);
    planned_ = never;
    const double level = fill_level();
    for (JobClass* each : active_) {
      each->rate = std::min(1.0, claim(*each) * level);
      station_.set_share(each->index, now, each->rate);
      if (const double seconds = each->remaining / each->rate; seconds < planned_) {
        planned_ = seconds;
        next_ = each;
      }
    }
    if (active_.empty()) {
      station_.idle(0, now);
    } else {
      station_.run(0, now, planned_, std::min(active_.size(), station_.cores()));
    }
  }

  Station station_;
  bool per_job_;
  std::vector<JobClass> classes_;
  std::vector<JobClass*> active_;  ///< those with jobs
  JobClass* next_ = nullptr;       ///< whose first job ends next
  double planned_ = 0;             ///< seconds from `since_` until then
  double since_ = 0;
};

}  // namespace

std::unique_ptr<Policy> make_gps(const Station& station, const Vm& /*vm*/, const Classes& classes) {
  return std::make_unique<HeadOfLine>(station, classes, false);
}

std::unique_ptr<Policy> make_weighted_pps(const Station& station, const Vm& /*vm*/, const Classes& classes) {
  return std::make_unique<HeadOfLine>(station, classes, true);
}

}  // namespace queuegrid
