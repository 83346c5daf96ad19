#include "model/system/scenario.hpp"

#include <algorithm>
#include <cmath>

namespace queuegrid {

std::string copy_name(const Vm& vm, std::size_t copy) {
  return vm.name + "-" + std::to_string(copy);
}

double arrival_rate(const Source& source) {
  return source.job_file ? 0.0 : static_cast<double>(source.count) / source.arrivals.mean;
}

std::string_view kind_of(const Vm& vm) {
  if (vm.tier) {
    return "scheduler";
  }
  return vm.balancing ? "balancer" : "VM";
}

bool computes(const Vm& vm) {
  return !vm.balancing || (vm.work && vm.work->mean > 0);
}

std::size_t entry_copies(const Vm& vm) {
  if (!vm.tier || vm.tier->structure != Structure::hierarchical) {
    return vm.count;
  }
  return count_leaves(*vm.tier);
}

const Law* work_at(const Vm& vm, const Source& source) {
  const std::optional<Law>& law = vm.work ? vm.work : source.work;
  return law ? &*law : nullptr;
}

double service_time(const Vm& vm, std::size_t copy, const Source& source) {
  const Law* law = work_at(vm, source);
  const CopyPlacement& placement = vm.seats[copy];
  return (law != nullptr ? law->mean : source.list->mean_work) * placement.table *
         (reference_speed / placement.speed);
}

const Host* host_at(const Scenario& scenario, std::size_t index) {
  return scenario.platform ? &scenario.platform->hosts[index] : nullptr;
}

std::size_t failing_host(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  const Host* host = host_at(scenario, vm.seats[copy].host);
  return host != nullptr && host->state_profile && (computes(vm) || !vm.hosts.empty()) ? vm.seats[copy].host
                                                                                       : no_host;
}

std::size_t failing_host(const Scenario& scenario, const Source& source) {
  const Host* host = host_at(scenario, source.origin);
  return host != nullptr && host->state_profile && source.host ? source.origin : no_host;
}

bool makes_one_visit(const Scenario& scenario, const Source& source) {
  const Vm& vm = scenario.vms[source.vm];
  return vm.to.empty() && !vm.tier && !source.channel && source.links.empty() &&
         failing_host(scenario, source) == no_host;
}

bool can_fail(const Scenario& scenario, const Vm& vm) {
  for (std::size_t copy = 0; scenario.platform && copy < vm.count; ++copy) {
    if (failing_host(scenario, vm, copy) != no_host) {
      return true;
    }
  }
  return false;
}

bool crosses_failing_link(const Scenario& scenario, const Source& source) {
  return std::ranges::any_of(source.links, [&](std::uint32_t link) {
    return scenario.platform && scenario.platform->links[link].state_profile;
  });
}

bool can_lose(const Scenario& scenario, const Vm& vm) {
  return vm.waiting_room || can_fail(scenario, vm);
}

bool can_lose(const Scenario& scenario, const Source& source) {
  return failing_host(scenario, source) != no_host ||
         std::ranges::any_of(source.path,
                             [&](const Stop& stop) { return can_lose(scenario, scenario.vms[stop.vm]); }) ||
         crosses_failing_link(scenario, source);
}

bool has_deadline(const Source& source) {
  return source.deadline != never || (source.list && source.list->has_deadlines);
}

bool fluid_makes_one_pass(const Scenario& scenario) {
  return std::ranges::any_of(scenario.devices,
                             [&](const Device& device) { return !scenario.channels[device.channel].loops; });
}

bool fluid_runs_once(const Scenario& scenario) {
  const auto period = [&](const Device& device) {
    const Channel& channel = scenario.channels[device.channel];
    return channel.replayed ? duration_of(*channel.trace) : never;
  };
  return fluid_makes_one_pass(scenario) || std::ranges::all_of(scenario.devices, [&](const Device& device) {
           return period(device) != never &&
                  std::abs(period(device) - period(scenario.devices.front())) <= 1e-10 * period(device);
         });
}

bool replays_job_list(const Scenario& scenario) {
  return std::ranges::any_of(scenario.sources,
                             [](const Source& source) { return source.job_file.has_value(); });
}

}  // namespace queuegrid
