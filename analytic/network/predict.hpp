#pragma once

#include <vector>

#include "model/system/metrics.hpp"
#include "model/system/results.hpp"
#include "model/system/scenario.hpp"

namespace queuegrid {

/// Every formula that applies to each of `metrics`, exact ones first. The scenario must be placed and stable.
[[nodiscard]] Predictions predict(const Scenario& scenario, const std::vector<Metric>& metrics);

}  // namespace queuegrid
