#pragma once

// The batch-arrival queue of batch_queue.hpp with exponential service, GE/M/m/K, solved exactly.
//
// Level crossing gives the law of the number present, and from that follow the laws of the waiting and
// response times. The same solution, rescaled, approximates other service laws. See docs/models/batch.md.

#include <optional>

#include "analytic/formulas/batch_queue.hpp"
#include "analytic/numerics/tail.hpp"

namespace queuegrid {

/// Exact for GE/M/m/K, by level crossing; only the mean of the service law is used. A queue so long that it
/// has less than e^-50 of the probability is left out. Nothing if more than 5 million states remain.
[[nodiscard]] std::optional<BatchSolution> solve_ge_exponential(const BatchQueue& queue);

/// Exact laws of an accepted task's times under exponential service.
struct GeExponentialTimes {
  Tail waiting;
  Tail response;
  double response_variance = 0;  ///< s^2
};

[[nodiscard]] GeExponentialTimes ge_exponential_times(const BatchQueue& queue, const BatchSolution& solution);

/// An approximation for any service law: the exponential solution at a rescaled burstiness and waiting room.
/// Exact for exponential service, and for Poisson arrivals without a waiting room. Nothing if too large.
[[nodiscard]] std::optional<BatchMeans> rescale_ge_exponential(const BatchQueue& queue);

/// The law of the number present by the same approximation.
[[nodiscard]] StateLaw rescaled_states(const BatchQueue& queue);

}  // namespace queuegrid
