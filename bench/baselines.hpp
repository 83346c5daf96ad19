#pragma once

// Minimal M/M/n simulators, against which the speed benchmark compares queuegrid's engines.
//
// Each is the least that one can write on a plain heap, on ns-3 or on SimGrid. They use queuegrid's own
// generator and sampler, and keep no statistic but the mean response time, which they return.

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <cstddef>

namespace queuegrid {

/// M/M/n at load 0.9, with a mean service of 1 s.
class BaselineQueue {
 public:
  BaselineQueue(std::size_t server_count, std::size_t job_count)
      : servers(server_count), jobs(job_count), mean_gap_(1 / (0.9 * static_cast<double>(server_count))) {}

  double gap() { return mean_gap_ * exponential_(bits_); }
  double service() { return exponential_(bits_); }

  std::size_t servers;
  std::size_t jobs;

 private:
  double mean_gap_;
  boost::random::mt19937_64 bits_;
  boost::random::exponential_distribution<double> exponential_;
};

/// A binary heap of events and a deque of waiting jobs.
[[nodiscard]] double run_heap_loop(BaselineQueue queue);
/// The same events on ns-3's core scheduler, with delays given as Seconds(x), as its manual does.
[[nodiscard]] double run_ns3(BaselineQueue queue);
/// The same with delays in whole nanoseconds, which spares ns-3 its 128-bit conversion.
[[nodiscard]] double run_ns3_in_ticks(BaselineQueue queue);
/// A source actor, and a worker actor for each server on a semaphore. At most once in a process.
[[nodiscard]] double run_minimal_simgrid(BaselineQueue queue);

}  // namespace queuegrid
