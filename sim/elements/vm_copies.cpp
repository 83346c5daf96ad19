#include "sim/elements/vm_copies.hpp"

#include <limits>
#include <stdexcept>

namespace queuegrid {
namespace {

std::uint64_t places_of(const Vm& vm) {
  return vm.waiting_room ? vm.cores + *vm.waiting_room : std::numeric_limits<std::uint64_t>::max();
}

}  // namespace

Job VmCopy::remove(std::uint32_t request, double now) {
  const std::optional<RemovedJob> removed = policy->remove(request, now);
  if (!removed) {
    throw std::logic_error("a job is not at the VM that its request names");
  }
  ++free_places;
  meters[removed->job.job_class].withdraw(now, removed->work_left, removed->job.start == never);
  return removed->job;
}

std::size_t count_vm_lanes(const Scenario& scenario) {
  std::size_t lanes = 0;
  for (const Vm& vm : scenario.vms) {
    lanes += vm.count * lanes_per_copy(vm);
  }
  return lanes;
}

VmCopies::VmCopies(const Scenario& scenario, Lanes& lanes, Hardware& hardware)
    : scenario_(scenario), lanes_(lanes) {
  for (const Vm& vm : scenario.vms) {
    firsts_.push_back(copies_.size());
    meters_.emplace_back(scenario, vm);
    for (std::size_t index = 0; index < vm.count; ++index) {
      const CopyPlacement& placed = vm.seats[index];
      VmCopy& copy = copies_.emplace_back(VmCopy{.meters = meters_.back().of_copy(index),
                                                 .first_lane = copy_of_lane_.size(),
                                                 .slowness = placed.table * (reference_speed / placed.speed),
                                                 .address = {firsts_.size() - 1, index},
                                                 .sources = vm.classes.data()});
      copy_of_lane_.resize(copy.first_lane + lanes_per_copy(vm), copies_.size() - 1);
      if (Machine* machine = computes(vm) ? hardware.machine(placed.host) : nullptr) {
        copy.pace = &paces_.emplace_back(*machine, lanes,
                                         Pace::Setup{copy.first_lane,
                                                     lanes_per_copy(vm),
                                                     {copy.meters, metered_classes(vm)},
                                                     placed.speed,
                                                     vm.speed.value_or(never)});
        copy.pace->on_resume = [this, own = copies_.size() - 1](double now) {
          copies_[own].policy->resume(now);
        };
      }
      start_policy(copy);
    }
  }
}

void VmCopies::start_policy(VmCopy& copy) {
  const Vm& vm = scenario_.vms[copy.address.element];
  // Background work is a class after those of the sources. It goes first, and they are then equals.
  const bool has_background = metered_classes(vm) > vm.classes.size();
  Classes classes;
  for (const std::size_t index : vm.classes) {
    const Source& source = scenario_.sources[index];
    classes.push_back(
        {source.weight, has_background ? 0 : source.priority, service_time(vm, copy.address.copy, source)});
  }
  if (has_background) {
    classes.push_back({.priority = 1});
  }
  copy.policy = make_policy(Station(vm.cores, lanes_, copy.first_lane, copy.meters, copy.pace), vm, classes);
  copy.free_places = places_of(vm);
}

std::uint64_t VmCopies::jobs_at(const VmCopy& copy) const {
  return places_of(scenario_.vms[copy.address.element]) - copy.free_places;
}

std::vector<Job> VmCopies::clear(VmCopy& copy, double now) {
  const Vm& vm = scenario_.vms[copy.address.element];
  std::vector<Job> jobs;
  copy.policy->list(jobs);
  if (jobs.empty()) {
    return jobs;
  }
  for (std::size_t job_class = 0; job_class < metered_classes(vm); ++job_class) {
    copy.meters[job_class].clear(now);
  }
  Station station(vm.cores, lanes_, copy.first_lane, copy.meters, copy.pace);
  for (std::size_t lane = 0; lane < lanes_per_copy(vm); ++lane) {
    station.idle(lane, now);
  }
  start_policy(copy);
  return jobs;
}

}  // namespace queuegrid
