#include <boost/math/special_functions/gamma.hpp>
#include <set>

#include "sim/policy/ranked_cores.hpp"

namespace queuegrid {
namespace {

/// A deadline queue, least slack first, ahead of a regular queue. See docs/models/priorities.md.
class Deadline final : public Policy {
 public:
  Deadline(const Station& station, Classes classes, double miss_probability)
      : cores_(station), classes_(std::move(classes)), miss_probability_(miss_probability) {}

  void arrive(const Job& job, double now) override {
    // The rank is the latest start, by the class's mean. No scheduler knows a job's own work.
    const RankedJob ranked = cores_.rank(job, job.deadline - classes_[job.job_class].mean_service);
    if (cores_.has_free()) {
      cores_.serve_on_free(ranked, now);
    } else if (job.deadline == never) {
      regular_.push(ranked);
    } else {
      urgent_.insert(ranked);
    }
    rescue(now);
  }

  Job finish(std::size_t lane, double now) override {
    const Job done = cores_.vacate(lane, now);
    if (!urgent_.empty()) {
      cores_.serve(urgent_.extract(urgent_.begin()).value(), lane, now);
    } else if (!regular_.empty()) {
      cores_.serve(regular_.pop(), lane, now);
    } else {
      cores_.idle(lane, now);
    }
    rescue(now);
    return done;
  }

  std::optional<RemovedJob> remove(std::uint32_t request, double now) override {
    const auto found =
        std::ranges::find(urgent_, request, [](const RankedJob& each) { return each.job.request; });
    if (found != urgent_.end()) {
      const RemovedJob removed{found->job, found->left};
      urgent_.erase(found);
      return removed;
    }
    const auto running = cores_.remove(request, *this, now);
    return running ? running : regular_.remove(request);
  }

  void resume(double now) override { cores_.resume(now); }

  void list(std::vector<Job>& jobs) const override {
    cores_.list(jobs);
    for (const RankedJob& each : urgent_) {
      jobs.push_back(each.job);
    }
    regular_.list(jobs);
  }

 private:
  /// Takes cores from regular jobs, the youngest first, while a waiting job is at risk.
  void rescue(double now) {
    while (!urgent_.empty()) {
      const std::size_t lane = cores_.last_lane();
      if (cores_.running()[lane].rank != never || !any_at_risk(now)) {
        return;
      }
      regular_.push(cores_.preempt(urgent_.extract(urgent_.begin()).value(), lane, now));
    }
  }

  /// In M/M/n, a job with k others ahead of it waits for k + 1 departures from the busy cores.
  [[nodiscard]] bool any_at_risk(double now) const {
    double departure_rate = 0;
    for (const RankedJob& each : cores_.running()) {
      departure_rate += 1 / classes_[each.job.job_class].mean_service;
    }
    double departures = 0;
    for (const RankedJob& each : urgent_) {
      departures += 1;
      if (each.job.deadline <= now) {
        continue;  // no core can help it
      }
      const double expected = each.rank > now ? std::min(1e9, departure_rate * (each.rank - now)) : 0;
      if (miss_probability_ == 0 || boost::math::gamma_q(departures, expected) > miss_probability_) {
        return true;
      }
    }
    return false;
  }

  RankedCores cores_;
  std::set<RankedJob> urgent_;
  RankedLine regular_;
  Classes classes_;
  double miss_probability_;
};

}  // namespace

std::unique_ptr<Policy> make_deadline(const Station& station, const Vm& vm, const Classes& classes) {
  return std::make_unique<Deadline>(station, classes, vm.miss_probability);
}

}  // namespace queuegrid
