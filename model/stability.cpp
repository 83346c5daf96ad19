#include "model/stability.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/links.hpp"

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

std::string megabits(double rate) {
  return fmt::format("{:.4g} Mbit/s", rate / 1e6);
}

void check_channel(const Scenario& scenario, std::size_t index) {
  const Channel& channel = scenario.channels[index];
  const double fluid = offloaded_to(scenario.devices, &Device::channel, index);
  double demand = fluid;
  bool has_jobs = false;
  for (const Source& source : scenario.sources) {
    demand += source.channel == index ? 8 * source.size * arrival_rate(source) : 0;
    has_jobs |= source.channel == index;
  }
  if (has_jobs && !channel.loops && (!replays_job_list(scenario) || channel.trace->rows.back().rate == 0)) {
    throw InputError(
        {channel.where,
         fmt::format("jobs would outlast the one pass of \"{}\", whose last rate then holds", channel.name),
         "remove loop = false, or use a job list and end the trace with a rate above 0"});
  }
  // One pass ends whatever the rates, and a fluid that the channel always carries never queues.
  if ((fluid == 0 && !has_jobs) || (!channel.loops && fluid > 0) ||
      (fluid > 0 && std::ranges::min(rates_of(channel)) >= fluid)) {
    return;
  }
  if (demand >= full * mean_rate(channel)) {
    throw UnstableError(
        {channel.trace_file ? Location{channel.trace_file->name} : channel.where,
         fmt::format(
             "the channel \"{}\" has a mean throughput of {} for an input of {}, so it has no steady state",
             channel.name, megabits(mean_rate(channel)), megabits(demand)),
         "send less than the mean throughput"});
  }
}

void check_instance(const Scenario& scenario, std::size_t index) {
  const Instance& instance = scenario.instances[index];
  const double input = offloaded_to(scenario.devices, &Device::instance, index);
  bool steady_input = true;
  for (const Device& device : scenario.devices) {
    const Channel& channel = scenario.channels[device.channel];
    if (!channel.loops) {
      return;
    }
    steady_input &=
        device.instance != index || std::ranges::min(rates_of(channel)) >=
                                        offloaded_to(scenario.devices, &Device::channel, device.channel);
  }
  if (steady_input ? full * input > instance.capacity : input >= full * instance.capacity) {
    throw UnstableError(
        {instance.where,
         fmt::format("the instance \"{}\" has a capacity of {} for an input of {}, so it has no steady state",
                     instance.name, megabits(instance.capacity), megabits(input)),
         "raise the capacity above the input"});
  }
}

void check_links(const Scenario& scenario, const Platform& platform) {
  for (const auto& [name, traffic] : link_traffic(scenario)) {
    const Link& link = platform.links.at(name);
    const double bandwidth = link.profile ? long_run_rate(*link.profile) : link.bandwidth;
    if (bandwidth == 0) {
      throw UnstableError(
          {traffic.where,
           fmt::format("the profile of the link \"{}\" ends in an outage for ever, which could strand jobs",
                       name),
           "end it with a bandwidth above 0, however late, or repeat it with LOOPAFTER"});
    }
    if ((link.shared ? traffic.bit_rate : 0) >= full * bandwidth) {
      throw UnstableError(
          {traffic.where,
           fmt::format(
               "the link \"{}\" has a long-run bandwidth of {} for an input of {}, so it has no steady state",
               name, megabits(bandwidth), megabits(traffic.bit_rate)),
           "send fewer or smaller jobs over it, or raise its bandwidth"});
    }
  }
}

}  // namespace

void require_steady_state(const Scenario& scenario) {
  for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
    check_channel(scenario, index);
  }
  for (std::size_t index = 0; index < scenario.instances.size(); ++index) {
    check_instance(scenario, index);
  }
  if (scenario.platform) {
    check_links(scenario, *scenario.platform);
  }
  for (const Vm& vm : scenario.vms) {
    if (!vm.waiting_room) {
      check_vm(scenario, vm);
    }
  }
}

}  // namespace queuegrid
