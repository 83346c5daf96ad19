#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// The ticket of a job that makes one plain visit.
inline constexpr std::uint32_t no_ticket = std::numeric_limits<std::uint32_t>::max();

/// A job at a VM. Times are seconds on the simulation's clock.
struct Job {
  double born = 0;  ///< when it left its source
  double arrival = 0;
  double start = never;              ///< when it first got service
  double work = 0;                   ///< seconds on one of this VM's cores
  double deadline = 0;               ///< when it is due; may be `never`
  std::uint64_t id = 0;              ///< counts arrivals to the whole system
  std::uint32_t job_class = 0;       ///< index among the VM's classes
  std::uint32_t ticket = no_ticket;  ///< where the rest of its state is kept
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
