#include "analytic/predict.hpp"

#include "analytic/predict_fluid.hpp"
#include "analytic/predict_parts.hpp"

namespace queuegrid {

Predictions predict(const Scenario& scenario, const std::vector<Metric>& metrics) {
  Predictions predictions{.metrics = std::vector<std::vector<Prediction>>(metrics.size())};
  predict_fluid(scenario, metrics, predictions);
  if (replays_job_list(scenario)) {
    predictions.notes.emplace_back("No formula applies: a job list runs once and has no steady state.");
    return predictions;
  }
  Solved solved{scenario, trace_inflows(scenario)};
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    solved.vms.push_back(
        vm.tier || vm.classes.empty()
            ? nullptr
            : std::make_unique<VmPredictor>(scenario, solved.inflows, index, predictions.notes));
  }
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const auto& [name, quantity, scope, element, member] = metrics[index];
    if (scope == Scope::source) {
      predictions.metrics[index] = predict_journey(solved, element, quantity);
    } else if (scope == Scope::tier) {
      predictions.metrics[index] = predict_tier(solved, element, quantity);
    } else if (scope < Scope::tier) {
      predictions.metrics[index] = solved.vms[element]->predictions(quantity, scope, member);
    }
  }
  predict_hardware(solved, metrics, predictions);
  return predictions;
}

}  // namespace queuegrid
