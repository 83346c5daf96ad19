#include "model/stability/channel_stability.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/stability/overloads.hpp"
#include "model/stability/rate_bounds.hpp"
#include "model/traffic/randomness.hpp"

namespace queuegrid {
namespace {

void check_channel(const Scenario& scenario, std::size_t index, std::vector<Doubt>& doubts) {
  const Channel& channel = scenario.channels[index];
  const double fluid = offloaded_to(scenario.devices, &Device::channel, index);
  Bounds demand{fluid, fluid};
  bool has_jobs = false;
  bool periodic = fluid == 0 && !is_random(channel);
  for (const Source& source : scenario.sources) {
    if (source.channel == index) {
      const Bounds sent = sent_share(scenario, source);
      const double bits = 8 * source.size * arrival_rate(source);
      demand = {demand.least + sent.least * bits, demand.most + sent.most * bits};
      has_jobs = true;
      periodic &= source.job_file || source.arrivals.scv == 0;
    }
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
  if (mean_rate(channel) == 0 || is_too_much(demand.least / mean_rate(channel), periodic)) {
    throw UnstableError(
        {channel.trace_file ? Location{channel.trace_file->name} : channel.where,
         fmt::format(
             "the channel \"{}\" has a mean throughput of {} for an input of {}, so it has no steady state",
             channel.name, throughput_text(mean_rate(channel)), throughput_text(demand.least)),
         "send less than the mean throughput"});
  }
  if (is_too_much(demand.most / mean_rate(channel), periodic)) {
    doubts.push_back({channel.where, fmt::format("the channel \"{}\"", channel.name),
                      fmt::format("its load could be as high as {:.3g}", demand.most / mean_rate(channel))});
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
  if (is_too_much(input / instance.capacity, steady_input)) {
    throw UnstableError(
        {instance.where,
         fmt::format("the instance \"{}\" has a capacity of {} for an input of {}, so it has no steady state",
                     instance.name, throughput_text(instance.capacity), throughput_text(input)),
         "raise the capacity above the input"});
  }
}

}  // namespace

std::vector<Doubt> check_channels_and_instances(const Scenario& scenario) {
  std::vector<Doubt> doubts;
  for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
    check_channel(scenario, index, doubts);
  }
  for (std::size_t index = 0; index < scenario.instances.size(); ++index) {
    check_instance(scenario, index);
  }
  return doubts;
}

std::string throughput_text(double rate) {
  return fmt::format("{:.4g} Mbit/s", rate / 1e6);
}

}  // namespace queuegrid
