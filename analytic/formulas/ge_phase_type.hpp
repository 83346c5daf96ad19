#pragma once

// The batch-arrival queue of batch_queue.hpp with Erlang or hyperexponential service, solved exactly.
//
// It is a case of phase_queue.hpp. See docs/models/batch.md.

#include <optional>

#include "analytic/formulas/batch_queue.hpp"

namespace queuegrid {

/// Whether the law is Erlang (a gamma law of whole shape included) or hyperexponential.
[[nodiscard]] bool is_phase_type(const Law& law);

/// Exact for GE/PH/m/K. With an unlimited room, `present` ends where it falls below 1e-18.
/// Nothing if the chain would take more than a few seconds.
[[nodiscard]] std::optional<BatchSolution> solve_ge_phase_type(const BatchQueue& queue);

}  // namespace queuegrid
