#pragma once

// Approximations for equal M/M/m queues behind a balancer that looks at their lengths.
//
// There is one for each rule: the shortest queue, the shortest of d drawn at random, and an idle queue first.
// Each gives the mean wait, in mean service times. See docs/models/balancers.md.

#include <cstddef>

namespace queuegrid {

struct Farm {
  std::size_t queues = 1;
  std::size_t servers = 1;  ///< of each
  double load = 0;          ///< of each server
};

/// As if the queues were always level, with as many jobs in all as one central queue. Exact for one queue.
[[nodiscard]] double shortest_queue_wait(const Farm& farm);

/// The limit of infinitely many queues (Mitzenmacher, "The Power of Two Choices in Randomized Load
/// Balancing"), here for any number of servers. `choices` is 2 or more.
[[nodiscard]] double power_of_d_wait(const Farm& farm, std::size_t choices);

/// As if all servers were busy as often as with one central queue, and a queue grew only then.
[[nodiscard]] double idle_queue_wait(const Farm& farm);

}  // namespace queuegrid
