#pragma once

// Makes the Queue that predictors look at from one copy of a VM in a scenario.

#include <cstddef>

#include "analytic/formulas/poisson_tails.hpp"
#include "analytic/predictors/predictor.hpp"
#include "model/system/scenario.hpp"

namespace queuegrid {

/// The queue at one copy, with Poisson arrivals.
[[nodiscard]] Queue poisson_queue(const Scenario& scenario, const Vm& vm, std::size_t copy);

/// For one core with Poisson arrivals or batches. All classes are of level 0.
[[nodiscard]] PoissonServer as_poisson_server(const Queue& queue);

/// For the same. Near a load of 1, rounding costs an inverted tail more digits.
[[nodiscard]] double least_tail_of(const Queue& queue);

}  // namespace queuegrid
