#include "analytic/network/exact_losses.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/network/predict_parts.hpp"

namespace queuegrid {
namespace {

/// The share of jobs lost, if it is known exactly and is the same for every class.
std::optional<double> exact_blocking(VmPredictor& predictor, std::size_t classes) {
  std::optional<double> common;
  for (std::size_t job_class = 0; job_class < classes; ++job_class) {
    const std::vector<Prediction>& all =
        predictor.predictions({Quantity::blocking}, Scope::job_class, job_class);
    const auto exact = std::ranges::find(all, Kind::exact, &Prediction::kind);
    const std::optional<double> own = exact != all.end() ? exact->value : std::nullopt;
    if (!own || std::abs(*own - common.value_or(*own)) > 1e-12) {
      return std::nullopt;
    }
    common = own;
  }
  return common;
}

}  // namespace

bool find_exact_losses(Scenario& scenario) {
  const auto matters = [](const Vm& vm) { return vm.waiting_room && !vm.to.empty() && !vm.classes.empty(); };
  if (replays_job_list(scenario) || find_unknown_feature(scenario) ||
      std::ranges::none_of(scenario.vms, matters)) {
    return false;
  }
  const NetworkArrivals network = trace_arrivals(scenario);
  std::vector<std::string> unused_notes;
  bool found = false;
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    Vm& vm = scenario.vms[index];
    if (const VmArrivals& arrivals = network.vms[index]; !matters(vm) || !arrivals.rate_violation.empty()) {
      continue;
    }
    VmPredictor predictor(scenario, network, index, unused_notes);
    if (const auto blocked = exact_blocking(predictor, vm.classes.size())) {
      vm.kept = 1 - *blocked;
      vm.kept_is_exact = found = true;
    }
  }
  return found;
}

}  // namespace queuegrid
