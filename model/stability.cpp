#include "model/stability.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace queuegrid {
namespace {

/// A load meant as 1 can come out a rounding below it.
constexpr double full = 1 - 1e-12;

void check_vm(const Scenario& scenario, const Vm& vm) {
  const auto slowest = std::ranges::min_element(vm.seats, {}, &Seat::speed);
  std::string name = fmt::format("the VM \"{}\"", vm.name);
  if (!slowest->host.empty()) {
    name += fmt::format(" on the host \"{}\"", slowest->host);
  }
  double load = 0;
  for (const std::size_t index : vm.classes) {
    load += offered_load(scenario.sources[index], vm, *slowest) / static_cast<double>(vm.cores);
  }
  if (load >= full) {
    throw UnstableError(
        {.where = vm.where,
         .cause =
             fmt::format("{} has load {:.4g} and no waiting_room, so it has no steady state", name, load),
         .fix = "bring the load below 1 with more cores, copies or speed, or set a finite waiting_room"});
  }
  const DisciplineTraits& discipline = traits_of(vm.discipline);
  for (const std::size_t index : vm.classes) {
    const Source& source = scenario.sources[index];
    if (const double own = offered_load(source, vm, *slowest); discipline.head_of_line && own >= full) {
      throw UnstableError(
          {.where = vm.where,
           .cause = fmt::format("{} has no steady state: {} gives a class at most one core, and \"{}\" puts "
                                "load {:.4g} on it",
                                name, discipline.name, source.name, own),
           .fix = R"(add copies or speed, use discipline = "ps", or set a finite waiting_room)"});
    }
  }
}

}  // namespace

void require_steady_state(const Scenario& scenario) {
  for (const Vm& vm : scenario.vms) {
    if (!vm.waiting_room) {
      check_vm(scenario, vm);
    }
  }
}

}  // namespace queuegrid
