#include "sim/elements/vm_copies.hpp"

#include <limits>

namespace queuegrid {
namespace {

std::uint64_t places_of(const Vm& vm) {
  return vm.waiting_room ? vm.cores + *vm.waiting_room : std::numeric_limits<std::uint64_t>::max();
}

}  // namespace

std::size_t count_vm_lanes(const Scenario& scenario) {
  std::size_t lanes = 0;
  for (const Vm& vm : scenario.vms) {
    lanes += vm.count * lanes_per_copy(vm);
  }
  return lanes;
}

Nodes::Nodes(const Scenario& scenario, Lanes& lanes, Hardware& hardware)
    : scenario_(scenario), lanes_(lanes) {
  for (const Vm& vm : scenario.vms) {
    firsts_.push_back(nodes_.size());
    meters_.emplace_back(scenario, vm);
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      const CopyPlacement& seat = vm.seats[copy];
      Node& node = nodes_.emplace_back(Node{.meters = meters_.back().of_copy(copy),
                                            .first_lane = node_of_lane_.size(),
                                            .slowness = seat.table * (reference_speed / seat.speed),
                                            .vm = static_cast<std::uint32_t>(firsts_.size() - 1),
                                            .copy = static_cast<std::uint32_t>(copy)});
      node_of_lane_.resize(node.first_lane + lanes_per_copy(vm), nodes_.size() - 1);
      if (Machine* machine = computes(vm) ? hardware.machine(seat.host) : nullptr) {
        node.pace = &paces_.emplace_back(*machine, lanes,
                                         Pace::Setup{node.first_lane,
                                                     lanes_per_copy(vm),
                                                     {node.meters, metered_classes(vm)},
                                                     seat.speed,
                                                     vm.speed.value_or(never)});
        node.pace->on_resume = [this, index = nodes_.size() - 1](double now) {
          nodes_[index].policy->resume(now);
        };
      }
      start_policy(node);
    }
  }
}

void Nodes::start_policy(Node& node) {
  const Vm& vm = scenario_.vms[node.vm];
  Classes classes;
  for (const std::size_t index : vm.classes) {
    const Source& source = scenario_.sources[index];
    classes.push_back({source.weight, vm.tier ? 0 : source.priority, service_time(vm, node.copy, source)});
  }
  if (vm.tier) {
    classes.push_back({.priority = 1});  // the status updates
  }
  node.policy = make_policy(Station(vm.cores, lanes_, node.first_lane, node.meters, node.pace), vm, classes);
  node.free_places = places_of(vm);
}

std::uint64_t Nodes::jobs_at(std::size_t index) const {
  return places_of(vm_of(index)) - nodes_[index].free_places;
}

std::vector<Job> Nodes::clear(std::size_t index, double now) {
  Node& node = nodes_[index];
  const Vm& vm = vm_of(index);
  std::vector<Job> jobs;
  node.policy->list(jobs);
  if (jobs.empty()) {
    return jobs;
  }
  for (std::size_t job_class = 0; job_class < metered_classes(vm); ++job_class) {
    node.meters[job_class].clear(now);
  }
  Station station(vm.cores, lanes_, node.first_lane, node.meters, node.pace);
  for (std::size_t lane = 0; lane < lanes_per_copy(vm); ++lane) {
    station.idle(lane, now);
  }
  start_policy(node);
  return jobs;
}

}  // namespace queuegrid
