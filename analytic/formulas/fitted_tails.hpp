#pragma once

// Approximate distributions for queues that have no exact one, shaped round a mean that another formula
// gives.
//
// docs/models/tails.md has the methods and their measured errors.

#include <cstddef>
#include <optional>

#include "analytic/numerics/inversion.hpp"

namespace queuegrid {

/// What is known of a FCFS queue.
struct KnownWait {
  double probability = 0;  ///< that an accepted job waits
  double mean = 0;         ///< seconds, over all accepted jobs
  double load = 0;         ///< of one server
  double service = 0;      ///< the mean, in seconds
  double service_scv = 1;
  double third_moment = 6;  ///< of the service, over its mean cubed
  std::size_t servers = 1;
  std::optional<std::size_t> waiting_room;
};

struct FittedWait {
  WaitLaw law;
  double variance = 0;  ///< s^2
};

/// With exponential work this is the exact law of GI/M/c and GE/M/c/K.
[[nodiscard]] FittedWait fit_wait(const KnownWait& known);

/// A wait that is 0 or else follows `positive`.
[[nodiscard]] FittedWait wait_from(double probability, const Law& positive);

struct FittedResponse {
  Tail tail;
  double variance = 0;  ///< s^2
};

/// Under processor sharing: the work times an independent slowdown of this mean. `crowded` is the probability
/// that a job finds no free core. For M/M/1 the variance is exact.
[[nodiscard]] FittedResponse fit_shared_response(const Law& service, double slowdown, double crowded);

}  // namespace queuegrid
