#pragma once

// Parts for the policies in which each job in service holds one core: the cores, and a line in order of rank.
//
// RankedCores keeps the lanes and the meters, so such a policy has only to say which job comes next.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "sim/core/instant.hpp"
#include "sim/policy/policy.hpp"

namespace queuegrid {

/// A job in an order of service. The lesser goes first.
struct RankedJob {
  double rank = 0;
  std::uint64_t turn = 0;  ///< counts arrivals at this copy
  double left = 0;         ///< seconds of work; while it runs, its end on the station's clock
  Job job;

  bool operator<(const RankedJob& other) const {
    // Ranks from deadlines that differ by a rounding are equal. Priorities differ by 1 or more.
    const double rounding = instant_width * std::min(1e13, std::max(job.deadline, other.job.deadline));
    return std::abs(rank - other.rank) > rounding ? rank < other.rank : turn < other.turn;
  }
  bool operator>(const RankedJob& other) const { return other < *this; }
};

/// Cores that each serve one job, which another can push off. It later resumes where it stopped.
class RankedCores {
 public:
  explicit RankedCores(const Station& station)
      : station_(station), running_(station.cores()), free_(station.cores()) {
    std::iota(free_.rbegin(), free_.rend(), 0);
  }

  [[nodiscard]] RankedJob rank(const Job& job, double rank) { return {rank, turns_++, job.work, job}; }

  [[nodiscard]] bool has_free() const { return !free_.empty(); }

  /// By lane. Only while no core is free.
  [[nodiscard]] const std::vector<RankedJob>& running() const { return running_; }

  /// The lane of the job that goes last among them.
  [[nodiscard]] std::size_t last_lane() const {
    return std::max_element(running_.begin(), running_.end()) - running_.begin();
  }

  void serve_on_free(const RankedJob& next, double now) {
    serve(next, free_.back(), now);
    free_.pop_back();
  }

  /// On a lane that was just vacated.
  void serve(const RankedJob& next, std::size_t lane, double now) {
    RankedJob& own = running_[lane] = next;
    station_.run(lane, now, next.left, 1);
    own.left += station_.clock(now);
    station_.start_if_waiting(own.job, now);
    station_.set_share(own.job.job_class, now, station_.share(own.job.job_class) + 1);
  }

  /// Follow it by `serve` or `idle`.
  Job vacate(std::size_t lane, double now) {
    const Job& job = running_[lane].job;
    station_.set_share(job.job_class, now, station_.share(job.job_class) - 1);
    return job;
  }

  void idle(std::size_t lane, double now) {
    station_.idle(lane, now);
    free_.push_back(lane);
  }

  /// Returns the job that was pushed off.
  [[nodiscard]] RankedJob preempt(const RankedJob& next, std::size_t lane, double now) {
    RankedJob pushed = running_[lane];
    pushed.left = std::max(0.0, pushed.left - station_.clock(now));
    // On a host that stands still it may have had no service to interrupt.
    if (const Job job = vacate(lane, now); job.start != never) {
      station_.count_preemption(job);
    }
    serve(next, lane, now);
    return pushed;
  }

  /// If that request's job is on a core, has `policy` finish it there and then.
  std::optional<RemovedJob> remove(std::uint32_t request, Policy& policy, double now) {
    const std::vector<bool> idle = idle_lanes();
    for (std::size_t lane = 0; lane < running_.size(); ++lane) {
      if (!idle[lane] && running_[lane].job.request == request) {
        const double left = station_.work_left(lane, now);
        return RemovedJob{policy.finish(lane, now), left};
      }
    }
    return std::nullopt;
  }

  void resume(double now) {
    const std::vector<bool> idle = idle_lanes();
    for (std::size_t lane = 0; lane < running_.size(); ++lane) {
      if (!idle[lane]) {
        station_.start_if_waiting(running_[lane].job, now);
      }
    }
  }

  void list(std::vector<Job>& jobs) const {
    const std::vector<bool> idle = idle_lanes();
    for (std::size_t lane = 0; lane < running_.size(); ++lane) {
      if (!idle[lane]) {
        jobs.push_back(running_[lane].job);
      }
    }
  }

 private:
  [[nodiscard]] std::vector<bool> idle_lanes() const {
    std::vector<bool> idle(running_.size());
    for (const std::size_t lane : free_) {
      idle[lane] = true;
    }
    return idle;
  }

  Station station_;
  std::vector<RankedJob> running_;
  std::vector<std::size_t> free_;  ///< lanes
  std::uint64_t turns_ = 0;
};

/// Waiting jobs, of which the least comes out first.
class RankedLine {
 public:
  [[nodiscard]] bool empty() const { return heap_.empty(); }

  void push(const RankedJob& job) {
    heap_.push_back(job);
    std::push_heap(heap_.begin(), heap_.end(), std::greater());
  }

  RankedJob pop() {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater());
    const RankedJob first = heap_.back();
    heap_.pop_back();
    return first;
  }

  std::optional<RemovedJob> remove(std::uint32_t request) {
    const auto found =
        std::ranges::find(heap_, request, [](const RankedJob& each) { return each.job.request; });
    if (found == heap_.end()) {
      return std::nullopt;
    }
    const RemovedJob removed{found->job, found->left};
    heap_.erase(found);
    std::make_heap(heap_.begin(), heap_.end(), std::greater());
    return removed;
  }

  void list(std::vector<Job>& jobs) const {
    for (const RankedJob& each : heap_) {
      jobs.push_back(each.job);
    }
  }

 private:
  std::vector<RankedJob> heap_;
};

}  // namespace queuegrid
