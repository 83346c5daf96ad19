#include "analytic/network/predict.hpp"

#include "analytic/network/predict_fluid.hpp"
#include "analytic/network/predict_parts.hpp"
#include "model/system/paths.hpp"

namespace queuegrid {
namespace {

/// Every formula assumes a steady state, so none is exact for what lies at or behind a queue in doubt.
void allow_for_doubts(const Scenario& scenario, const std::vector<Metric>& metrics,
                      Predictions& predictions) {
  std::vector<const Doubt*> of_vm(scenario.vms.size());
  for (const Doubt& doubt : scenario.doubts) {
    for (std::size_t first = 0; first < of_vm.size(); ++first) {
      // A link in doubt may lie before any VM.
      if (of_vm[first] == nullptr && doubt.vm.value_or(first) == first) {
        for (const std::size_t index : reachable_from(scenario.vms, first)) {
          of_vm[index] = of_vm[index] != nullptr ? of_vm[index] : &doubt;
        }
      }
    }
  }
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const Metric& metric = metrics[index];
    const Doubt* doubt =
        metric.scope > Scope::placement && !is_fluid(metric) ? &scenario.doubts.front() : nullptr;
    if (metric.scope == Scope::source) {
      for (const Stop& stop : scenario.sources[metric.element].path) {
        doubt = doubt != nullptr ? doubt : of_vm[stop.vm];
      }
    } else if (metric.scope <= Scope::placement) {
      doubt = of_vm[metric.element];
    }
    for (Prediction& prediction : predictions.metrics[index]) {
      weaken(prediction, "a steady state", doubt != nullptr ? doubt->subject + " may have none" : "");
    }
  }
}

}  // namespace

Predictions predict(const Scenario& scenario, const std::vector<Metric>& metrics) {
  Predictions predictions{.metrics = std::vector<std::vector<Prediction>>(metrics.size())};
  predict_fluid(scenario, metrics, predictions);
  if (replays_job_list(scenario)) {
    predictions.notes.emplace_back("No formula applies: a job list runs once and has no steady state.");
    return predictions;
  }
  Solved solved{scenario, trace_arrivals(scenario)};
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    solved.vms.push_back(
        vm.tier || vm.classes.empty()
            ? nullptr
            : std::make_unique<VmPredictor>(scenario, solved.network, index, predictions.notes));
  }
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const auto& [name, quantity, scope, element, member] = metrics[index];
    if (scope == Scope::source) {
      predictions.metrics[index] = predict_source(solved, element, quantity);
    } else if (scope == Scope::tier) {
      predictions.metrics[index] = predict_tier(solved, element, quantity);
    } else if (scope < Scope::tier) {
      predictions.metrics[index] = solved.vms[element]->predictions(quantity, scope, member);
    }
  }
  predict_hardware(solved, metrics, predictions);
  if (!scenario.doubts.empty()) {
    allow_for_doubts(scenario, metrics, predictions);
  }
  return predictions;
}

}  // namespace queuegrid
