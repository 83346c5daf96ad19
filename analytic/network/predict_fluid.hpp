#pragma once

// The predictions for devices and instances, which exchange a fluid and not jobs.

#include <vector>

#include "model/system/metrics.hpp"
#include "model/system/results.hpp"

namespace queuegrid {

/// Fills in the predictions for the metrics of devices and instances.
void predict_fluid(const Scenario& scenario, const std::vector<Metric>& metrics, Predictions& predictions);

}  // namespace queuegrid
