#pragma once

// A discipline decides who is served, and knows no engine. To add one, write a file in this folder and put
// its factory in the list in policy.cpp, under a name from model/scenario.cpp.

#include <cstddef>
#include <memory>
#include <vector>

#include "model/scenario.hpp"
#include "sim/policy/job.hpp"
#include "sim/policy/lanes.hpp"
#include "sim/stats/meter.hpp"

namespace queuegrid {

/// One VM copy, as its policy sees it.
class Station {
 public:
  /// `meters` has one for each class. The station's lanes follow on from `first_lane`.
  Station(std::size_t cores, Lanes& lanes, std::size_t first_lane, Meter* meters)
      : cores_(cores), lanes_(&lanes), first_lane_(first_lane), meters_(meters) {}

  [[nodiscard]] std::size_t cores() const { return cores_; }

  /// Replaces what the lane was doing. The policy's `finish` is called when the burst ends.
  void run(std::size_t lane, double now, double seconds, std::size_t cores) {
    lanes_->run(first_lane_ + lane, now, seconds, cores);
  }
  void idle(std::size_t lane) { lanes_->idle(first_lane_ + lane); }

  /// Call once for each job, when it first gets service.
  void start(Job& job, double now) {
    job.start = now;
    meters_[job.job_class].end_wait(now);
  }

  /// The cores that a class is using, which the policy keeps up to date.
  [[nodiscard]] double share(std::size_t job_class) const { return meters_[job_class].share(); }
  void set_share(std::size_t job_class, double now, double cores) {
    meters_[job_class].set_share(now, cores);
  }

 private:
  std::size_t cores_;
  Lanes* lanes_;
  std::size_t first_lane_;
  Meter* meters_;
};

class Policy {
 public:
  Policy() = default;
  Policy(const Policy&) = delete;
  Policy& operator=(const Policy&) = delete;
  virtual ~Policy() = default;

  /// The job has a place: the waiting room was checked.
  virtual void arrive(const Job& job, double now) = 0;
  /// The lane's burst has ended. Returns the job that leaves, and runs or idles the lane.
  virtual Job finish(std::size_t lane, double now) = 0;
  [[nodiscard]] virtual std::size_t present() const = 0;
};

struct PolicyKind {
  Discipline discipline;
  bool lane_per_core;  ///< otherwise one lane in all
  /// `weights` has one for each class.
  std::unique_ptr<Policy> (*make)(const Station& station, const std::vector<double>& weights);
};

[[nodiscard]] const PolicyKind& policy_kind(Discipline discipline);
[[nodiscard]] std::size_t lanes_per_copy(const Vm& vm);

std::unique_ptr<Policy> make_fcfs(const Station& station, const std::vector<double>& weights);
std::unique_ptr<Policy> make_processor_sharing(const Station& station, const std::vector<double>& weights);
std::unique_ptr<Policy> make_gps(const Station& station, const std::vector<double>& weights);
std::unique_ptr<Policy> make_weighted_pps(const Station& station, const std::vector<double>& weights);

}  // namespace queuegrid
