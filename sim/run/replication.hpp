#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/random/arrivals.hpp"
#include "sim/core/calendar.hpp"
#include "sim/core/instant.hpp"
#include "sim/routing/router.hpp"
#include "sim/core/plan.hpp"

namespace queuegrid {

/// The state of one run of a placed scenario: all of the simulation but the passing of time. An engine calls
/// `admit` when an arrival is due and `settle` when a burst has ended, until `finished`.
class Replication {
 public:
  Replication(const Scenario& scenario, const ReplicationPlan& plan, ReplicationOutlets outlets = {});
  Replication(const Replication&) = delete;
  Replication& operator=(const Replication&) = delete;
  ~Replication() = default;

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] bool finished() const { return ledger_.outstanding == 0; }

  /// By source.
  [[nodiscard]] const Calendar& arrivals() const { return arrivals_; }
  [[nodiscard]] Lanes& lanes() { return lanes_; }
  [[nodiscard]] const Nodes& nodes() const { return nodes_; }
  [[nodiscard]] const Hardware& hardware() const { return hardware_; }
  [[nodiscard]] Journeys& journeys() { return journeys_; }

  /// Ends every burst that is due at this instant, in lane order. Then jobs that were served move on, each
  /// after all departures.
  void settle(double now);

  /// Ends this lane's burst, whenever it was due. Follow it by `settle`.
  void finish(std::size_t lane, double now);

  /// Takes in every job that is due at this instant, in source order, each after all departures.
  void admit(double now);

  /// Has `look` called with the time just before the arrival numbered `first`, and then before every `gap`th.
  void call_at_arrivals(std::uint64_t first, std::uint64_t gap, std::function<void(double)> look);

  /// Call once, when finished. Throws RunError unless arrived = done + lost + present.
  [[nodiscard]] Record result();

 private:
  /// One source.
  struct Feed {
    Arrivals jobs;
    std::size_t first_node = 0;
    std::uint32_t job_class = 0;
    bool plain = true;  ///< its jobs need no ticket
    std::optional<Stream> copy_choice;
  };

  void arrive(Feed& feed, double now);
  void count_exit(const Node& node, const Job& job, double now, bool lost);
  void reach_milestone(double now);
  void end_segment(double now);
  [[nodiscard]] std::vector<RatioSums> read_ratios(double now);
  [[nodiscard]] std::uint64_t segment_end(std::size_t segment) const;

  const Scenario& scenario_;
  bool replay_;
  JobCounts ledger_;
  Calendar arrivals_;
  Hardware hardware_;
  Lanes lanes_;
  Nodes nodes_;
  bool logs_;
  Recorder journal_;
  Journeys journeys_;
  std::vector<Feed> feeds_;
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

inline void Replication::count_exit(const Node& node, const Job& job, double now, bool lost) {
  ++ledger_.left;
  if (!ledger_.is_measured(job)) {
    return;
  }
  node.count_visit(job, now, lost);
  ledger_.end_time = now;
  --ledger_.outstanding;
}

inline void Replication::finish(std::size_t lane, double now) {
  if (lane >= nodes_.lane_count()) [[unlikely]] {
    journeys_.fire(lane, now);
    return;
  }
  const std::size_t index = nodes_.of_lane(lane);
  Node& node = nodes_[index];
  const Job job = node.finish(lane, now);
  if (job.ticket == no_ticket) [[likely]] {
    count_exit(node, job, now, false);
  } else {
    journeys_.end_visit(index, job, now);
  }
}

inline void Replication::settle(double now) {
  const double limit = end_of_instant(now);
  while (true) {
    while (lanes_.due().earliest() <= limit) {
      finish(lanes_.due().first_due(limit), now);
    }
    if (!journeys_.has_onward()) [[likely]] {
      return;
    }
    journeys_.move_on(now);
  }
}

inline void Replication::arrive(Feed& feed, double now) {
  if (ledger_.arrived == milestone_) [[unlikely]] {
    reach_milestone(now);
  }
  const double bytes = feed.plain ? 0 : feed.jobs.next_size();
  const ListedJob offered = feed.jobs.take();
  const std::size_t copy = feed.copy_choice ? static_cast<std::uint32_t>(feed.copy_choice->next()) : 0;
  Node& node = nodes_[feed.first_node + copy];
  const Job job{.born = now,
                .arrival = now,
                .work = offered.work * node.slowness,
                .deadline = now + offered.deadline,
                .id = ledger_.arrived++,
                .job_class = feed.job_class};
  if (!feed.plain) [[unlikely]] {
    journeys_.start(&feed - feeds_.data(), job, {.work = offered.work, .size = bytes}, copy, now);
  } else if (!node.enter(job, now)) {
    count_exit(node, job, now, true);
  }
}

inline void Replication::admit(double now) {
  const double limit = end_of_instant(now);
  while (arrivals_.earliest() <= limit) {
    if (lanes_.due().earliest() <= limit) [[unlikely]] {
      settle(now);
    }
    const std::size_t source = arrivals_.first_due(limit);
    Feed& feed = feeds_[source];
    arrive(feed, now);
    arrivals_.set(source, feed.jobs.next_time());
  }
}

}  // namespace queuegrid
