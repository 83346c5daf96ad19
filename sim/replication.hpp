#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/scenario.hpp"
#include "sim/arrivals.hpp"
#include "sim/instant.hpp"
#include "sim/job_log.hpp"
#include "sim/plan.hpp"
#include "sim/policy/policy.hpp"
#include "sim/policy/uplink.hpp"
#include "sim/stats/vm_meters.hpp"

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
  [[nodiscard]] std::uint64_t index() const { return index_; }
  [[nodiscard]] bool finished() const { return outstanding_ == 0; }
  /// By source.
  [[nodiscard]] const Calendar& arrivals() const { return arrivals_; }
  [[nodiscard]] Lanes& lanes() { return lanes_; }

  /// The VMs' lanes come first. Then each channel has those of its uplink.
  [[nodiscard]] std::size_t vm_lanes() const { return node_of_lane_.size(); }
  [[nodiscard]] std::size_t node_of(std::size_t vm_lane) const { return node_of_lane_[vm_lane]; }
  [[nodiscard]] const Vm& vm_of(std::size_t node) const { return scenario_.vms[nodes_[node].vm]; }
  [[nodiscard]] const Seat& seat_of(std::size_t node) const { return vm_of(node).seats[nodes_[node].copy]; }
  [[nodiscard]] std::size_t channel_of(std::size_t lane) const {
    return (lane - vm_lanes()) / Uplink::lane_count;
  }
  [[nodiscard]] const Uplink& uplink_of(std::size_t lane) const { return *uplinks_[channel_of(lane)]; }

  /// Ends every burst that is due at this instant, in lane order.
  void settle(double now);
  /// Ends this lane's burst, whenever it was due.
  void finish(std::size_t lane, double now);
  /// Takes in every job that is due at this instant, in source order, each after all departures.
  void admit(double now);

  /// A job that must now cross the platform, which only an engine can simulate. It comes back by `deliver`.
  std::optional<Parcel> take_parcel();
  void deliver(const Parcel& parcel, double now);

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
    std::unique_ptr<JourneyMeter> journey;  ///< only if its jobs travel
  };

  void add_vm(std::size_t index);
  void arrive(Feed& feed, double now);
  void enter(Node& node, const Job& job, double now);
  void send(const Parcel& parcel, double now);
  void send_over_platform(Parcel parcel, double now);
  void finish_on_channel(std::size_t lane, double now);
  void reach_milestone(double now);
  void end_segment(double now);
  [[nodiscard]] std::uint64_t segment_end(std::size_t segment) const;
  [[nodiscard]] bool is_measured(const Job& job) const { return job.id - first_measured_ < measured_; }
  void count_exit(const Node& node, const Job& job, double now, bool lost);
  void count_unusual_exit(const Node& node, const Job& job, double now, bool lost);

  const Scenario& scenario_;
  std::uint64_t index_;
  bool replay_;
  bool plain_;  ///< a job that leaves is only counted
  Calendar arrivals_;
  Lanes lanes_;
  std::vector<VmMeters> meters_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> node_of_lane_;
  std::vector<Feed> feeds_;
  std::vector<std::unique_ptr<Uplink>> uplinks_;  ///< by channel; null where no job crosses it
  std::deque<Parcel> parcels_;
  std::uint64_t on_platform_ = 0;  ///< jobs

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
  if (!plain_) [[unlikely]] {
    count_unusual_exit(node, job, now, lost);
  } else {
    --outstanding_;
  }
}

inline void Replication::finish(std::size_t lane, double now) {
  if (lane >= vm_lanes()) [[unlikely]] {
    finish_on_channel(lane, now);
    return;
  }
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
  const double bytes = feed.journey ? feed.jobs.next_size() : 0;
  const ListedJob offered = feed.jobs.take();
  const std::size_t copy = feed.copy_choice ? static_cast<std::uint32_t>(feed.copy_choice->next()) : 0;
  Node& node = nodes_[feed.first_node + copy];
  const Job job{.born = now,
                .arrival = now,
                .work = offered.work * node.slowness,
                .deadline = now + offered.deadline,
                .id = arrived_++,
                .job_class = feed.job_class};
  if (feed.journey) [[unlikely]] {
    send({job, static_cast<std::size_t>(&feed - feeds_.data()), feed.first_node + copy, bytes}, now);
  } else {
    enter(node, job, now);
  }
}

inline void Replication::enter(Node& node, const Job& job, double now) {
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
