#pragma once

// The batch-arrival queue of batch_queue.hpp with Erlang or hyperexponential service, solved exactly.
//
// The Markov chain's level is the number present, and its phase counts the busy servers in each service
// phase. It falls one level at a time, so it is reduced from the top with one dense inverse for each level.
// See docs/models/batch.md.

#include <optional>

#include "analytic/formulas/batch_queue.hpp"

namespace queuegrid {

/// Whether the law is Erlang (a gamma law of whole shape included) or hyperexponential.
[[nodiscard]] bool is_phase_type(const Law& law);

/// Exact for GE/PH/m/K. An unlimited room is cut where less than 1e-13 of the tasks would be lost.
/// Nothing if the chain would take more than a few seconds.
[[nodiscard]] std::optional<BatchSolution> solve_ge_phase_type(const BatchQueue& queue);

}  // namespace queuegrid
