#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/hardware/hardware.hpp"
#include "sim/policy/policy.hpp"
#include "sim/measure/vm_meters.hpp"

namespace queuegrid {

/// One VM copy in one replication.
struct Node {
  std::unique_ptr<Policy> policy;
  Meter* meters = nullptr;  ///< one for each class
  std::uint64_t free_places = 0;
  std::size_t first_lane = 0;
  double slowness = 1;  ///< seconds here for each second of work at the reference speed
  std::uint32_t vm = 0;
  std::uint32_t copy = 0;
  Pace* pace = nullptr;  ///< null on the ideal platform

  /// False if there is no place for it.
  [[nodiscard]] bool enter(const Job& job, double now) {
    if (free_places == 0) {
      return false;
    }
    --free_places;
    meters[job.job_class].admit(now, job.work);
    policy->arrive(job, now);
    return true;
  }

  /// The burst of one of its lanes has ended. Returns the job that leaves.
  Job finish(std::size_t lane, double now) {
    const Job job = policy->finish(lane - first_lane, now);
    ++free_places;
    meters[job.job_class].release(now);
    return job;
  }

  /// Counts a measured job that leaves.
  void count_visit(const Job& job, double now, bool lost) const {
    if (lost) {
      meters[job.job_class].count_lost(job);
    } else {
      meters[job.job_class].count_done(job, now);
    }
  }
};

/// The lanes of all VM copies.
[[nodiscard]] std::size_t count_vm_lanes(const Scenario& scenario);

/// All VM copies, numbered over all VMs, and their meters.
class Nodes {
 public:
  /// They take the first of the lanes.
  Nodes(const Scenario& scenario, Lanes& lanes, Hardware& hardware);
  Nodes(const Nodes&) = delete;
  Nodes& operator=(const Nodes&) = delete;
  ~Nodes() = default;

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] Node& operator[](std::size_t index) { return nodes_[index]; }
  [[nodiscard]] const Node& operator[](std::size_t index) const { return nodes_[index]; }
  [[nodiscard]] std::size_t first_of(std::size_t vm) const { return firsts_[vm]; }

  [[nodiscard]] std::size_t lane_count() const { return node_of_lane_.size(); }
  [[nodiscard]] std::size_t of_lane(std::size_t lane) const { return node_of_lane_[lane]; }

  [[nodiscard]] const Vm& vm_of(std::size_t index) const { return scenario_.vms[nodes_[index].vm]; }
  [[nodiscard]] const CopyPlacement& seat_of(std::size_t index) const {
    return vm_of(index).seats[nodes_[index].copy];
  }

  /// By VM.
  [[nodiscard]] std::vector<VmMeters>& meters() { return meters_; }

  [[nodiscard]] std::uint64_t jobs_at(std::size_t index) const;

  /// Empties the copy, and returns the jobs that it had.
  std::vector<Job> clear(std::size_t index, double now);

 private:
  void start_policy(Node& node);

  const Scenario& scenario_;
  Lanes& lanes_;
  std::vector<VmMeters> meters_;
  std::deque<Pace> paces_;
  std::vector<Node> nodes_;
  std::vector<std::size_t> firsts_;
  std::vector<std::uint32_t> node_of_lane_;
};

}  // namespace queuegrid
