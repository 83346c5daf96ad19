#pragma once

// Two expectations over a service law that the approximations need beside its moments.

#include "model/system/law.hpp"

namespace queuegrid {

/// 1 - E[exp(-rate X)]: the probability that a Poisson stream of that rate has an arrival during X.
[[nodiscard]] double interruption_probability(const Law& law, double rate);

/// E[min(X1, X2)] / E[X] for two independent values: 1 if deterministic, 1/2 if exponential.
[[nodiscard]] double mean_minimum_ratio(const Law& law);

}  // namespace queuegrid
