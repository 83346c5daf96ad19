#pragma once

// The formulas' half of a validation: every prediction for every metric of a scenario.
//
// It works out what reaches each VM, runs the predictors of analytic/predictors/ on each, and adds their
// results up along each source's way. A result is `exact` only if nothing in the system breaks one of its
// assumptions.

#include <vector>

#include "model/system/metrics.hpp"
#include "model/system/results.hpp"
#include "model/system/scenario.hpp"

namespace queuegrid {

/// Every formula that applies to each of `metrics`, exact ones first. The scenario must be placed and stable.
[[nodiscard]] Predictions predict(const Scenario& scenario, const std::vector<Metric>& metrics);

}  // namespace queuegrid
