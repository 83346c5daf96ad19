#pragma once

// A policy is the code of a discipline: it decides who is served at one VM copy.
//
// It hears when a job arrives, when one of its lanes has done its work, and when a job is taken out. Each
// time it tells its Station what the lanes do next, and which share of the cores each class has. It knows no
// engine, and never sees a full room. To add one, write a file in this folder with a function make_NAME, and
// add a row to the list in model/system/discipline.hpp. docs/contributing.md has an example.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/core/job.hpp"
#include "sim/core/lanes.hpp"
#include "sim/hardware/machine.hpp"
#include "sim/measure/meter.hpp"

namespace queuegrid {

/// One VM copy, as its policy sees it.
class Station {
 public:
  /// `meters` has one for each class. The station's lanes follow on from `first_lane`. `pace` is null on the
  /// ideal platform.
  Station(std::size_t cores, Lanes& lanes, std::size_t first_lane, Meter* meters, Pace* pace)
      : cores_(cores), lanes_(&lanes), first_lane_(first_lane), meters_(meters), pace_(pace) {}

  [[nodiscard]] std::size_t cores() const { return cores_; }

  /// Differences of this clock are seconds of work on each busy core. A slowed host slows it.
  [[nodiscard]] double clock(double now) const { return pace_ == nullptr ? now : pace_->clock(now); }

  /// Replaces what the lane was doing. The policy's `finish` is called when that is done.
  void run(std::size_t lane, double now, double seconds, std::size_t cores) {
    if (pace_ == nullptr) [[likely]] {
      lanes_->order(first_lane_ + lane, now + seconds, seconds, cores);
    } else {
      pace_->run(lane, now, seconds, cores);
    }
  }

  void idle(std::size_t lane, double now) { run(lane, now, never, 0); }

  /// The seconds of work that the lane's order still has, on each of its cores.
  [[nodiscard]] double work_left(std::size_t lane, double now) const {
    return std::max(
        0.0, pace_ == nullptr ? lanes_->due().time(first_lane_ + lane) - now : pace_->work_left(lane, now));
  }

  /// Call when a job that has had no service gets a core, or a share of one. On a host that stands still it
  /// goes on waiting, until the policy's `resume`.
  void start(Job& job, double now) {
    if (pace_ != nullptr && pace_->holds_back(job.work, now)) [[unlikely]] {
      return;
    }
    job.start = now;
    meters_[job.job_class].end_wait(now);
  }

  /// The same for a job that may have had service.
  void start_if_waiting(Job& job, double now) {
    if (job.start == never) {
      start(job, now);
    }
  }

  void count_preemption(const Job& job) { meters_[job.job_class].count_preemption(); }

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
  Pace* pace_;
};

struct RemovedJob {
  Job job;
  double work_left = 0;  ///< seconds on one core
};

class Policy {
 public:
  Policy() = default;
  Policy(const Policy&) = delete;
  Policy& operator=(const Policy&) = delete;
  virtual ~Policy() = default;

  /// The job has a place: the waiting room was checked.
  virtual void arrive(const Job& job, double now) = 0;

  /// The lane's order has ended. Returns the job that leaves, and runs or idles the lane.
  virtual Job finish(std::size_t lane, double now) = 0;

  /// Takes out that request's job, whether it waits or is served, and gives its core to others. Nothing if it
  /// is not here.
  virtual std::optional<RemovedJob> remove(std::uint32_t request, double now) = 0;

  /// The host serves again. Call the station's `start_if_waiting` for each job that is on a core.
  virtual void resume(double now) = 0;

  /// Appends every job that is present.
  virtual void list(std::vector<Job>& jobs) const = 0;
};

/// What a policy may know of a class.
struct ClassTraits {
  double weight = 1;
  double priority = 0;
  double mean_service = 0;  ///< seconds on this copy
};

using Classes = std::vector<ClassTraits>;
using MakePolicy = std::unique_ptr<Policy>(const Station& station, const Vm& vm, const Classes& classes);

#define QUEUEGRID_DECLARE(id, ...) MakePolicy make_##id;
QUEUEGRID_DISCIPLINES(QUEUEGRID_DECLARE)
#undef QUEUEGRID_DECLARE

/// The policy of the VM's discipline.
MakePolicy make_policy;

/// One for each core, or one in all where jobs share the cores.
[[nodiscard]] std::size_t lanes_per_copy(const Vm& vm);

}  // namespace queuegrid
