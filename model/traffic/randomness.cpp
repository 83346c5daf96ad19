#include "model/traffic/randomness.hpp"

#include <algorithm>

#include "model/placement/placement.hpp"
#include "model/system/paths.hpp"

namespace queuegrid {
namespace {

bool has_random_work(const Scenario& scenario, const Vm& vm) {
  return std::ranges::any_of(vm.classes, [&](std::size_t source) {
    const Law* work = work_at(vm, scenario.sources[source]);
    return work != nullptr && work->scv > 0;
  });
}

/// Of the source's jobs as they reach a copy of its first VM.
Rhythm rhythm_of(const Scenario& scenario, const Source& source) {
  const bool random_gaps = !source.list && source.arrivals.scv > 0;
  if (random_gaps || scenario.vms[source.vm].count > 1 ||
      (source.channel && is_random(scenario.channels[*source.channel]))) {
    return Rhythm::random;
  }
  return source.links.empty() && failing_host(scenario, source) == no_host ? Rhythm::clockwork
                                                                           : Rhythm::intricate;
}

/// What the way from the VM to its next stop adds.
Rhythm rhythm_of(const Scenario& scenario, const Vm& vm, const Hop& hop) {
  const Vm& next = scenario.vms[hop.vm];
  const auto& balancing = vm.balancing;
  if (!balancing) {
    return hop.share < 1 || next.count > 1 ? Rhythm::random : Rhythm::clockwork;
  }
  if (balancing->targets.size() == 1 || (balancing->rule == Rule::round_robin && balancing->replicas == 0)) {
    return vm.classes.size() > 1 ? Rhythm::intricate : Rhythm::clockwork;
  }
  // One that looks at the queues draws only to break ties, which need not make a queue grow.
  return balancing->looks_at_queues() ? Rhythm::intricate : Rhythm::random;
}

}  // namespace

std::vector<Rhythm> find_rhythms(const Scenario& scenario) {
  std::vector<Rhythm> rhythms(scenario.vms.size(), Rhythm::clockwork);
  const auto mark_from = [&](std::size_t first, Rhythm rhythm) {
    if (rhythms[first] < rhythm) {
      for (const std::size_t index : reachable_from(scenario.vms, first)) {
        rhythms[index] = std::max(rhythms[index], rhythm);
      }
    }
  };
  for (const Source& source : scenario.sources) {
    mark_from(source.vm, rhythm_of(scenario, source));
    for (const Stop& stop : source.path) {
      mark_from(stop.vm, stop.repeats > 1 ? Rhythm::intricate : Rhythm::clockwork);
    }
  }
  for (std::size_t index = 0; index < rhythms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    if (vm.classes.empty()) {
      continue;
    }
    mark_from(index, has_random_work(scenario, vm) ? Rhythm::random : Rhythm::clockwork);
    mark_from(index,
              vm.waiting_room || find_hardware_effect(scenario, vm) ? Rhythm::intricate : Rhythm::clockwork);
    for (const Hop& hop : vm.to) {
      mark_from(hop.vm, rhythm_of(scenario, vm, hop));
    }
  }
  return rhythms;
}

bool is_random(const Channel& channel) {
  const auto [least, most] = std::ranges::minmax(rates_of(channel));
  return !channel.replayed && least < most;
}

bool is_periodic(const Source& source) {
  // The phase drifts by a whole gap in about 1 / scv jobs.
  return !source.job_file && source.arrivals.scv < 0.05;
}

bool can_fall_in_step(const Scenario& scenario, const Vm& balancer) {
  const auto& balancing = balancer.balancing;
  if (!balancing || balancing->targets.size() == 1) {
    return false;
  }
  const auto periodic = std::ranges::count_if(
      balancer.classes, [&](std::size_t source) { return is_periodic(scenario.sources[source]); });
  return balancing->rule == Rule::round_robin ? periodic > 1 : balancing->looks_at_queues() && periodic > 0;
}

bool job_replay_is_random(const Scenario& scenario) {
  const auto has_random_phases = [](const Source& source) { return !source.list && source.count > 1; };
  const auto breaks_ties = [](const Vm& vm) {
    return !vm.classes.empty() && vm.balancing && vm.balancing->targets.size() > 1 &&
           vm.balancing->looks_at_queues();
  };
  return std::ranges::any_of(scenario.sources, has_random_phases) ||
         std::ranges::any_of(scenario.vms, breaks_ties) ||
         std::ranges::count(find_rhythms(scenario), Rhythm::random) > 0;
}

bool fluid_replay_is_random(const Scenario& scenario) {
  return std::ranges::any_of(
      scenario.devices, [&](const Device& device) { return is_random(scenario.channels[device.channel]); });
}

}  // namespace queuegrid
