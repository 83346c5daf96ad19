#pragma once

// The parts of `predict` beyond a single VM. Each gives every prediction of one metric.

#include <memory>
#include <vector>

#include "analytic/network/predict_vm.hpp"

namespace queuegrid {

/// A feature of the scenario that the predictions of this folder do not allow for.
[[nodiscard]] std::optional<Feature> find_unknown_feature(const Scenario& scenario);

/// What is known of a scenario's elements.
struct Solved {
  const Scenario& scenario;
  NetworkArrivals network;
  std::vector<std::unique_ptr<VmPredictor>> vms;  ///< null for a tier, and where no job comes
};

[[nodiscard]] std::vector<Prediction> predict_tier(const Solved& solved, std::size_t vm, Quantity quantity);

[[nodiscard]] std::vector<Prediction> predict_source(const Solved& solved, std::size_t source,
                                                     Quantity quantity);

/// For every metric of channels, hosts, links, the platform, and the placement of inputs.
void predict_hardware(const Solved& solved, const std::vector<Metric>& metrics, Predictions& predictions);

}  // namespace queuegrid
