#pragma once

#include <optional>

#include "analytic/formulas/batch_queue.hpp"

namespace queuegrid {

/// Whether the law is Erlang (a gamma law of whole shape included) or hyperexponential.
[[nodiscard]] bool is_phase_type(const Law& law);

/// Exact for GE/PH/m/K. An unlimited room is cut where less than 1e-13 of the tasks would be lost.
/// Nothing if the chain would take more than a few seconds.
[[nodiscard]] std::optional<BatchSolution> solve_ge_phase_type(const BatchQueue& queue);

}  // namespace queuegrid
