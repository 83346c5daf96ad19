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

/// For one level of a tree.
[[nodiscard]] std::vector<Prediction> predict_level(const Solved& solved, const Metric& metric);

[[nodiscard]] std::vector<Prediction> predict_source(const Solved& solved, std::size_t source,
                                                     const Measure& measure);

/// The best prediction for a source's jobs at one VM or tier that is not a paper's.
[[nodiscard]] std::optional<Prediction> best_at(const Solved& solved, const Stop& stop, Quantity quantity);

/// A percentile or the missed deadlines of a source whose jobs pass several queues. `mean` is the prediction
/// of their mean time.
[[nodiscard]] std::vector<Prediction> predict_way_tail(const Solved& solved, const Source& source,
                                                       const Measure& measure, const Prediction& mean);

/// For every metric of channels, hosts, links, the platform, and the placement of inputs.
void predict_hardware(const Solved& solved, const std::vector<Metric>& metrics, Predictions& predictions);

}  // namespace queuegrid
