#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/scenario.hpp"
#include "sim/arrivals.hpp"
#include "sim/instant.hpp"
#include "sim/job_log.hpp"
#include "sim/policy/policy.hpp"
#include "sim/stats/vm_meters.hpp"

namespace queuegrid {

struct ReplicationPlan {
  std::uint64_t index = 0;
  std::uint64_t warm_up = 0;  ///< arrivals before the first measured one
  /// Arrivals to measure, each followed until it leaves. Unused with job lists, which run to their end.
  std::uint64_t jobs = 0;
};

struct ReplicationOutlets {
  JobLog::Sink log;                             ///< may be empty
  std::function<void(std::uint64_t)> progress;  ///< gets the arrivals since its last call; may be empty
};

/// The state of one run of a placed scenario: all of the simulation but the passing of time. An engine calls
/// `admit` when an arrival is due and `settle` when a burst has ended, until `finished`.
class Replication {
 public:
  Replication(const Scenario& scenario, const ReplicationPlan& plan, ReplicationOutlets outlets = {});
  Replication(const Replication&) = delete;
  Replication& operator=(const Replication&) = delete;
  ~Replication() = default;

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] bool finished() const { return outstanding_ == 0; }
  /// By source.
  [[nodiscard]] const Calendar& arrivals() const { return arrivals_; }
  [[nodiscard]] Lanes& lanes() { return lanes_; }

  struct LaneOwner {
    std::size_t vm;
    std::size_t copy;
  };
  [[nodiscard]] LaneOwner owner(std::size_t lane) const;

  /// Ends every burst that is due at this instant, in lane order.
  void settle(double now);
  /// Ends this lane's burst, whenever it was due.
  void finish(std::size_t lane, double now);
  /// Takes in every job that is due at this instant, in source order, each after all departures.
  void admit(double now);

  /// Call once, when finished. Throws RunError unless arrived = done + lost + present.
  [[nodiscard]] Record result();

 private:
  /// One VM copy.
  struct Node {
    std::unique_ptr<Policy> policy;
    Meter* meters = nullptr;
    std::size_t free_places = 0;
    std::size_t first_lane = 0;
    double slowness = 1;  ///< seconds here for each second at the reference speed
    std::size_t vm = 0;
    std::size_t copy = 0;
  };

  /// One source.
  struct Feed {
    Arrivals jobs;
    std::size_t first_node = 0;
    std::size_t job_class = 0;
    std::optional<Stream> copy_choice;
  };

  void add_vm(std::size_t index);
  void arrive(Feed& feed, double now);
  void reach_milestone(double now);
  void end_segment(double now);
  [[nodiscard]] std::uint64_t segment_end(std::size_t segment) const;
  [[nodiscard]] bool is_measured(const Job& job) const { return job.id - first_measured_ < measured_; }
  void count_exit(const Node& node, const Job& job, double now, bool lost);
  void count_unusual_exit(const Node& node, const Job& job, double now, bool lost);

  const Scenario& scenario_;
  bool replay_;
  Calendar arrivals_;
  Lanes lanes_;
  std::vector<VmMeters> meters_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> node_of_lane_;
  std::vector<Feed> feeds_;

  std::uint64_t first_measured_;
  std::uint64_t measured_;
  /// Measured (or listed) jobs that have yet to leave, plus 1 until the measured time has ended.
  std::uint64_t outstanding_ = 0;
  std::uint64_t arrived_ = 0;
  std::uint64_t left_ = 0;
  std::uint64_t milestone_ = 0;  ///< the next arrival at which anything but the usual happens
  std::uint64_t reported_ = 0;
  std::size_t segment_ = 0;
  double opened_at_ = 0;
  Record record_;

  std::function<void(std::uint64_t)> progress_;
  std::optional<JobLog> log_;
};

// What happens for every job is defined here, so that an engine's loop can inline it.

inline void Replication::count_exit(const Node& node, const Job& job, double now, bool lost) {
  ++left_;
  if (!is_measured(job)) {
    return;
  }
  if (lost) {
    node.meters[job.job_class].count_lost(job);
  } else {
    node.meters[job.job_class].count_done(job, now);
  }
  record_.end_time = now;
  if (replay_ || log_) [[unlikely]] {
    count_unusual_exit(node, job, now, lost);
  } else {
    --outstanding_;
  }
}

inline void Replication::finish(std::size_t lane, double now) {
  Node& node = nodes_[node_of_lane_[lane]];
  const Job job = node.policy->finish(lane - node.first_lane, now);
  ++node.free_places;
  node.meters[job.job_class].release(now);
  count_exit(node, job, now, false);
}

inline void Replication::settle(double now) {
  const double limit = end_of_instant(now);
  while (lanes_.due().earliest() <= limit) {
    finish(lanes_.due().first_due(limit), now);
  }
}

inline void Replication::arrive(Feed& feed, double now) {
  if (arrived_ == milestone_) [[unlikely]] {
    reach_milestone(now);
  }
  const ListedJob offered = feed.jobs.take();
  const std::size_t copy = feed.copy_choice ? static_cast<std::uint32_t>(feed.copy_choice->next()) : 0;
  Node& node = nodes_[feed.first_node + copy];
  const Job job{.arrival = now,
                .work = offered.work * node.slowness,
                .deadline = now + offered.deadline,
                .id = arrived_++,
                .job_class = feed.job_class};
  if (node.free_places == 0) {
    count_exit(node, job, now, true);
    return;
  }
  --node.free_places;
  node.meters[job.job_class].admit(now, job.work);
  node.policy->arrive(job, now);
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
