#pragma once

// A job: the small value that a queue holds for one visit, and a line of such jobs.
//
// Policies copy jobs around freely, so a Job has only what serving and measuring one visit needs. What lasts
// from one visit to the next is in its Request (sim/routing/request.hpp).

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// In place of a request's index: the job makes one visit, and nothing else needs to know of it.
inline constexpr std::uint32_t no_request = std::numeric_limits<std::uint32_t>::max();
/// The same for work that an element makes for itself, such as a status update. Nobody waits for it.
inline constexpr std::uint32_t background = no_request - 1;

/// Times are seconds on the simulation's clock.
struct Job {
  double born = 0;  ///< when it left its source
  double arrival = 0;
  double start = never;                ///< when it first got service
  double work = 0;                     ///< seconds on one of this VM's cores
  double deadline = 0;                 ///< when it is due; may be `never`
  std::uint64_t id = 0;                ///< counts arrivals to the whole system
  std::uint32_t job_class = 0;         ///< index among the VM's classes
  std::uint32_t request = no_request;  ///< index of its Request
};

/// One copy of one element. The scenario's VMs, balancers and tiers have their indices there; channels
/// follow.
struct Address {
  std::size_t element = 0;
  std::size_t copy = 0;
};

/// A first-in first-out line of jobs. Unlike std::deque, it allocates only when it outgrows itself.
class JobLine {
 public:
  [[nodiscard]] bool empty() const { return first_ == end_; }
  [[nodiscard]] std::size_t size() const { return end_ - first_; }
  [[nodiscard]] Job& front() { return ring_[first_ & mask_]; }
  void pop() { ++first_; }

  void push(const Job& job) {
    if (size() == mask_ + 1) [[unlikely]] {
      grow();
    }
    ring_[end_++ & mask_] = job;
  }

  /// Takes out that request's job, if it is in the line. That is quickest for the oldest jobs.
  std::optional<Job> remove(std::uint32_t request) {
    for (std::size_t place = first_; place != end_; ++place) {
      if (const Job job = ring_[place & mask_]; job.request == request) {
        for (; place != first_; --place) {
          ring_[place & mask_] = ring_[(place - 1) & mask_];
        }
        pop();
        return job;
      }
    }
    return std::nullopt;
  }

  void append_to(std::vector<Job>& jobs) const {
    for (std::size_t place = first_; place != end_; ++place) {
      jobs.push_back(ring_[place & mask_]);
    }
  }

 private:
  void grow() {
    std::vector<Job> wider(2 * ring_.size());
    for (std::size_t place = first_; place != end_; ++place) {
      wider[place & (wider.size() - 1)] = ring_[place & mask_];
    }
    ring_.swap(wider);
    mask_ = ring_.size() - 1;
  }

  std::vector<Job> ring_ = std::vector<Job>(2);
  std::size_t mask_ = 1;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
};

}  // namespace queuegrid
