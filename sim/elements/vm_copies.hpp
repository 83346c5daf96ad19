#pragma once

// The queues themselves: each copy of each VM, with its places, its policy and its meters.
//
// A VmCopy is all that serves a job. It knows nothing of where jobs come from or go to, which is up to its
// element (vm_element.hpp). The copies of all VMs lie in one array, so that an engine gets from a lane to its
// copy in one step.

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/hardware/hardware.hpp"
#include "sim/measure/vm_meters.hpp"
#include "sim/policy/policy.hpp"

namespace queuegrid {

struct VmCopy {
  std::unique_ptr<Policy> policy;
  Meter* meters = nullptr;  ///< one for each class
  std::uint64_t free_places = 0;
  std::size_t first_lane = 0;
  double slowness = 1;  ///< seconds here for each second of work at the reference speed
  Address address;
  const std::size_t* sources = nullptr;  ///< by class
  Pace* pace = nullptr;                  ///< null on the ideal platform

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

  /// The order of one of its lanes has ended. Returns the job that leaves.
  Job finish(std::size_t lane, double now) {
    const Job job = policy->finish(lane - first_lane, now);
    ++free_places;
    meters[job.job_class].release(now);
    return job;
  }

  /// Takes out that request's job, which must be here, with the rest of its work undone.
  Job remove(std::uint32_t request, double now);
};

/// The lanes of all VM copies.
[[nodiscard]] std::size_t count_vm_lanes(const Scenario& scenario);

class VmCopies {
 public:
  /// They take the lanes that compute.
  VmCopies(const Scenario& scenario, Lanes& lanes, Hardware& hardware);
  VmCopies(const VmCopies&) = delete;
  VmCopies& operator=(const VmCopies&) = delete;
  ~VmCopies() = default;

  [[nodiscard]] const std::vector<VmCopy>& all() const { return copies_; }
  /// The first of the VM's copies, which the others follow.
  [[nodiscard]] VmCopy* of_vm(std::size_t vm) { return &copies_[firsts_[vm]]; }
  [[nodiscard]] VmCopy& of_lane(std::size_t lane) { return copies_[copy_of_lane_[lane]]; }

  /// By VM.
  [[nodiscard]] std::vector<VmMeters>& meters() { return meters_; }

  /// Background work included.
  [[nodiscard]] std::uint64_t jobs_at(const VmCopy& copy) const;

  /// Empties the copy, and returns the jobs that it had.
  std::vector<Job> clear(VmCopy& copy, double now);

 private:
  void start_policy(VmCopy& copy);

  const Scenario& scenario_;
  Lanes& lanes_;
  std::vector<VmMeters> meters_;
  std::deque<Pace> paces_;
  std::vector<VmCopy> copies_;
  std::vector<std::size_t> firsts_;
  std::vector<std::uint32_t> copy_of_lane_;
};

}  // namespace queuegrid
