#include "sim/policy/ranked_cores.hpp"

namespace queuegrid {
namespace {

/// Serves by the classes' priorities or by the jobs' deadlines, and equals in order of arrival.
class Priority final : public Policy {
 public:
  Priority(const Station& station, Classes classes, bool by_deadline, bool preemptive)
      : cores_(station), classes_(std::move(classes)), by_deadline_(by_deadline), preemptive_(preemptive) {}

  void arrive(const Job& job, double now) override {
    const RankedJob ranked =
        cores_.rank(job, by_deadline_ ? job.deadline : -classes_[job.job_class].priority);
    if (cores_.has_free()) {
      cores_.serve_on_free(ranked, now);
      return;
    }
    const std::size_t lane = preemptive_ ? cores_.last_lane() : 0;
    const bool preempts = preemptive_ && ranked < cores_.running()[lane];
    line_.push(preempts ? cores_.preempt(ranked, lane, now) : ranked);
  }

  Job finish(std::size_t lane, double now) override {
    const Job done = cores_.vacate(lane, now);
    if (line_.empty()) {
      cores_.idle(lane, now);
    } else {
      cores_.serve(line_.pop(), lane, now);
    }
    return done;
  }

  std::optional<RemovedJob> remove(std::uint32_t request, double now) override {
    const auto running = cores_.remove(request, *this, now);
    return running ? running : line_.remove(request);
  }

  void resume(double now) override { cores_.resume(now); }

  void list(std::vector<Job>& jobs) const override {
    cores_.list(jobs);
    line_.list(jobs);
  }

 private:
  RankedCores cores_;
  RankedLine line_;
  Classes classes_;
  bool by_deadline_;
  bool preemptive_;
};

}  // namespace

std::unique_ptr<Policy> make_priority(const Station& station, const Vm& vm, const Classes& classes) {
  return std::make_unique<Priority>(station, classes, false, vm.preemptive);
}

std::unique_ptr<Policy> make_preemptive_priority(const Station& station, const Vm& vm,
                                                 const Classes& classes) {
  return make_priority(station, vm, classes);
}

std::unique_ptr<Policy> make_edf(const Station& station, const Vm& vm, const Classes& /*classes*/) {
  return std::make_unique<Priority>(station, Classes{}, true, vm.preemptive);
}

}  // namespace queuegrid
