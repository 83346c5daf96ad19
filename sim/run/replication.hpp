#pragma once

// One run of a scenario: all of the simulation but the passing of time.
//
// An engine calls `admit` when an arrival is due and `settle` when a lane is, until `finished`, and then
// takes the `result`. The replication starts empty, lets the jobs of the warm-up pass, measures a fixed
// number of arrivals in equal segments, and goes on until the last of those has left. A job list is measured
// whole.

#include <cstdint>
#include <functional>
#include <vector>

#include "sim/core/instant.hpp"
#include "sim/core/plan.hpp"
#include "sim/routing/profile_player.hpp"
#include "sim/run/build_system.hpp"

namespace queuegrid {

class Replication {
 public:
  /// The scenario must be placed, and outlive it.
  Replication(const Scenario& scenario, const ReplicationPlan& plan, ReplicationOutlets outlets = {});
  Replication(const Replication&) = delete;
  Replication& operator=(const Replication&) = delete;
  ~Replication() = default;

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] bool finished() const { return counts_.outstanding == 0; }

  /// By source.
  [[nodiscard]] const Calendar& arrivals() const { return arrivals_; }
  [[nodiscard]] Lanes& lanes() { return lanes_; }
  [[nodiscard]] Timers& timers() { return timers_; }
  [[nodiscard]] VmCopies& copies() { return copies_; }
  [[nodiscard]] const Hardware& hardware() const { return hardware_; }
  [[nodiscard]] Router& router() { return router_; }

  /// Ends every order that is due at this instant, in lane order. Then jobs that were served move on, each
  /// after all departures.
  void settle(double now);

  /// Ends this lane's order, whenever it was due. Follow it by `settle`.
  void finish(std::size_t lane, double now);

  /// Takes in every job that is due at this instant, in source order, each after all departures.
  void admit(double now);

  /// Has `look` called with the time just before the arrival numbered `first`, and then before every `gap`th.
  void call_at_arrivals(std::uint64_t first, std::uint64_t gap, std::function<void(double)> look);

  /// The jobs on channels and links.
  [[nodiscard]] std::uint64_t count_travelling() const;

  /// Call once, when finished. Throws RunError unless arrived = done + lost + present.
  [[nodiscard]] Record result();

 private:
  void reach_milestone(double now);
  void end_segment(double now);
  [[nodiscard]] std::vector<RatioSums> read_ratios(double now);
  [[nodiscard]] std::uint64_t segment_end(std::size_t segment) const;

  const Scenario& scenario_;
  bool replay_;
  JobCounts counts_;
  Calendar arrivals_;
  Hardware hardware_;
  Lanes lanes_;
  Timers timers_;
  VmCopies copies_;
  Recorder recorder_;
  Router router_;
  Context context_;
  BuiltSystem system_;
  ProfilePlayer profiles_;
  std::uint64_t milestone_ = 0;  ///< the next arrival at which anything but the usual happens
  std::uint64_t reported_ = 0;
  std::size_t segment_ = 0;
  double opened_at_ = 0;
  std::vector<RatioSums> ratios_at_opening_;
  double messages_at_opening_ = 0;
  Series messages_areas_{};
  Record record_;
  std::function<void(std::uint64_t)> progress_;
  std::function<void(double)> look_;  ///< may be empty
  std::uint64_t next_look_ = 0;
  std::uint64_t look_gap_ = 0;
};

/// The jobs of all job lists, over all copies.
[[nodiscard]] std::uint64_t count_listed_jobs(const Scenario& scenario);

// What happens for every job is defined here, so that an engine's loop can inline it.

inline void Replication::finish(std::size_t lane, double now) {
  if (!lanes_.computes(lane)) [[unlikely]] {
    lanes_.use(lane).owner->lane_due(lane, now);
    return;
  }
  VmCopy& copy = copies_.of_lane(lane);
  const Job job = copy.finish(lane, now);
  if (job.request == no_request) [[likely]] {
    OpenSource::end_only_visit(recorder_, copy, job, now, false);
  } else {
    context_.vms[copy.address.element]->end_service(job, copy.address.copy, now);
  }
}

inline void Replication::settle(double now) {
  const double limit = end_of_instant(now);
  while (true) {
    while (lanes_.due().earliest() <= limit) {
      finish(lanes_.due().first_due(limit), now);
    }
    if (!router_.has_served()) [[likely]] {
      return;
    }
    router_.pass_on_one(now);
  }
}

inline void Replication::admit(double now) {
  const double limit = end_of_instant(now);
  while (arrivals_.earliest() <= limit) {
    if (lanes_.due().earliest() <= limit) [[unlikely]] {
      settle(now);
    }
    const std::size_t index = arrivals_.first_due(limit);
    if (counts_.arrived == milestone_) [[unlikely]] {
      reach_milestone(now);
    }
    OpenSource& source = *system_.sources[index];
    source.send(counts_.arrived++, now);
    arrivals_.set(index, source.next_time());
  }
}

}  // namespace queuegrid
