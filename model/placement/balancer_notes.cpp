#include "model/placement/balancer_notes.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace queuegrid {

void note_balancers(Scenario& scenario) {
  for (const Vm& front : scenario.vms) {
    if (!front.balancing || front.classes.empty() || front.balancing->rule == Rule::locality) {
      continue;
    }
    const std::vector<Target>& targets = front.balancing->targets;
    const auto capacity = [&](const Target& target) {
      const Vm& vm = scenario.vms[target.vm];
      return static_cast<double>(vm.cores) * vm.seats[target.copy].speed;
    };
    const bool equal_weights = std::ranges::all_of(targets, [&](const Target& target) {
      const Vm& vm = scenario.vms[target.vm];
      return target.weight == targets[0].weight && !vm.balancing && !vm.tier;
    });
    const auto [smallest, largest] = std::ranges::minmax(targets, {}, capacity);
    if (const double ratio = capacity(largest) / capacity(smallest); equal_weights && ratio >= 1.2) {
      const auto name = [&](const Target& target) {
        const Vm& vm = scenario.vms[target.vm];
        return vm.count > 1 ? copy_name(vm, target.copy) : vm.name;
      };
      scenario.notes.push_back(fmt::format(
          R"(The balancer {} gives its targets equal weights, though {} has {:.3g} times the capacity of {}. weights = "capacity" may suit them better.)",
          front.name, name(largest), ratio, name(smallest)));
    }
  }
}

}  // namespace queuegrid
