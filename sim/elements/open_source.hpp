#pragma once

// A source whose jobs come at their own times, whatever becomes of earlier ones.
//
// For each job it opens a request, and it hears from the Router how that ended. One case needs no request: a
// job that makes a single visit to a VM which no balancer watches and no failure stops. Such a job goes
// straight into the copy's queue. It is served, measured and logged by the same code as any other; it only
// skips the Router.

#include <optional>

#include "sim/elements/vm_element.hpp"
#include "sim/random/arrivals.hpp"

namespace queuegrid {

class OpenSource final : public RequestOwner {
 public:
  /// After the elements are connected. `channel` is the element that its jobs cross first, if any.
  OpenSource(Context& context, std::size_t index, std::optional<std::size_t> channel);

  /// `never` once a job list has ended.
  [[nodiscard]] double next_time() const { return arrivals_.next_time(); }

  /// Sends the job that is due, as the `id`th of the whole system.
  void send(std::uint64_t id, double now) {
    const double bytes = skips_router_ ? 0 : arrivals_.next_size();
    const ListedJob offered = arrivals_.take();
    VmCopy& copy = copies_[copy_choice_ ? static_cast<std::uint32_t>(copy_choice_->next()) : 0];
    const Job job{.born = now,
                  .arrival = now,
                  .work = offered.work * copy.slowness,
                  .deadline = now + offered.deadline,
                  .id = id,
                  .job_class = job_class_};
    if (!skips_router_) [[unlikely]] {
      send_request(job, {.work = offered.work, .size = bytes}, copy.address, now);
    } else if (!copy.enter(job, now)) {
      end_only_visit(context_.recorder, copy, job, now, true);
    }
  }

  void request_ended(const Job& job, Ending ending, double now) override {
    context_.recorder.leave(job, index_, now, ending != Ending::done);
  }

  /// For a job without a request: what its element and then `request_ended` would do.
  static void end_only_visit(Recorder& recorder, const VmCopy& copy, const Job& job, double now, bool lost) {
    recorder.visit(job, copy.address, copy.meters[job.job_class], now, lost);
    recorder.leave(job, copy.sources[job.job_class], now, lost);
  }

 private:
  void send_request(Job job, const ListedJob& listed, const Address& first_stop, double now);

  Context& context_;
  std::size_t index_;
  const Source& source_;
  std::optional<std::size_t> channel_;
  bool skips_router_;
  std::uint32_t job_class_;  ///< at its first VM
  VmCopy* copies_;           ///< of that VM
  Arrivals arrivals_;
  std::optional<Stream> copy_choice_;
};

}  // namespace queuegrid
