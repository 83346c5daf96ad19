#include "model/links.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/link_profile.hpp"

namespace queuegrid {
namespace {

void check_channels(const Scenario& scenario, const Platform& platform, const Flow& flow) {
  bool crosses_own = false;
  for (const std::string& name : platform.routes.at({flow.from, flow.to})) {
    const auto driver = channel_of(scenario, platform.links.at(name));
    if (driver && driver != flow.channel) {
      const std::string& channel = scenario.channels[*driver].name;
      throw InputError({flow.where,
                        fmt::format(R"({} crosses the link "{}", which the channel "{}" drives)", flow.sender,
                                    name, channel),
                        fmt::format("give it channel = \"{}\", or another host", channel)});
    }
    crosses_own |= driver.has_value();
  }
  if (const auto& link = flow.channel ? scenario.channels[*flow.channel].link : std::nullopt;
      link && !crosses_own) {
    throw InputError({link->where,
                      fmt::format(R"(the route of {} from "{}" to "{}" has no link "{}")", flow.sender,
                                  flow.from, flow.to, link->name),
                      "check the link's name, and put both ends on hosts that it joins"});
  }
}

void load_profile(Scenario& scenario, const Platform& platform, Link& link) {
  const auto found = platform.link_profiles.find(link.id);
  if (found == platform.link_profiles.end()) {
    return;
  }
  const auto& [file, other_at] = found->second;
  if (other_at) {
    refuse_unbuilt(*other_at, "latency, state and inline profiles on links in use",
                   "remove it; a bandwidth_file can hold outages");
  }
  if (file && channel_of(scenario, link)) {
    scenario.notes.push_back(fmt::format("A channel replaces the bandwidth_file of the link {}.", link.id));
  } else if (file) {
    link.profile = std::make_shared<const Trace>(read_bandwidth_profile(*file, link.bandwidth));
    scenario.inputs.push_back(file->name);
    if (!link.profile->loop_from && !replays_job_list(scenario)) {
      scenario.notes.push_back(
          fmt::format("{} does not repeat, so in steady state only its last bandwidth counts.", file->name));
    }
  }
}

/// A fluid is simulated on its channel alone, which is right while no other link can hold it back.
void check_fluid_room(const Scenario& scenario, const Platform& platform, const std::vector<Flow>& flows) {
  const auto jobs = link_traffic(scenario);
  std::map<std::string, std::map<std::size_t, double>> peaks;  // by link and channel
  for (const Flow& flow : flows) {
    for (const std::string& name : platform.routes.at({flow.from, flow.to})) {
      const Link& link = platform.links.at(name);
      if (!flow.fluid || channel_of(scenario, link)) {
        continue;
      }
      peaks[name][flow.channel.value_or(0)] = flow.bit_rate;
      double peak = 0;
      for (const auto& [channel, rate] : peaks[name]) {
        peak = link.shared ? peak + rate : std::max(peak, rate);
      }
      if (link.profile || jobs.contains(name) || peak > link.bandwidth) {
        refuse_unbuilt(flow.where, fmt::format("a fluid that a second link (\"{}\") can slow down", name),
                       "make that link steady, faster than the channel and free of jobs, or let the channel "
                       "drive it with link");
      }
    }
  }
}

}  // namespace

std::vector<Flow> list_flows(const Scenario& scenario) {
  std::vector<Flow> flows;
  if (!scenario.platform) {
    return flows;
  }
  for (const Source& source : scenario.sources) {
    const Vm& vm = scenario.vms[source.vm];
    for (std::size_t copy = 0; source.sized_at && copy < vm.count; ++copy) {
      flows.push_back({.sender = source.name,
                       .where = *source.sized_at,
                       .from = host_of(scenario, source),
                       .to = vm.seats[copy].host,
                       .channel = source.channel,
                       .bit_rate = 8 * source.size * arrival_rate(source) / static_cast<double>(vm.count),
                       .job_bits = 8 * source.size});
    }
  }
  for (const Device& device : scenario.devices) {
    const auto& cloud = scenario.instances[device.instance].host;
    const std::string to = cloud ? cloud->name : scenario.platform->hosts.front().name;
    flows.push_back({.sender = device.name,
                     .where = device.where,
                     .from = device.host ? device.host->name : to,
                     .to = to,
                     .channel = device.channel,
                     .fluid = true,
                     .bit_rate = std::ranges::max(rates_of(scenario.channels[device.channel]))});
  }
  std::erase_if(flows, [&](const Flow& flow) {
    return flow.from == flow.to && !(flow.channel && scenario.channels[*flow.channel].link);
  });
  return flows;
}

void check_routes(Scenario& scenario) {
  if (!scenario.platform) {
    return;
  }
  Platform& platform = *scenario.platform;
  const std::vector<Flow> flows = list_flows(scenario);
  for (const Flow& flow : flows) {
    check_channels(scenario, platform, flow);
  }
  for (auto& [name, link] : platform.links) {
    load_profile(scenario, platform, link);
  }
  check_fluid_room(scenario, platform, flows);
}

std::optional<std::size_t> channel_of(const Scenario& scenario, const Link& link) {
  for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
    if (const auto& driven = scenario.channels[index].link; driven && driven->name == link.id) {
      return index;
    }
  }
  return std::nullopt;
}

std::map<std::string, LinkTraffic> link_traffic(const Scenario& scenario) {
  std::map<std::string, LinkTraffic> traffic;
  for (const Flow& flow : list_flows(scenario)) {
    if (flow.fluid || !scenario.platform) {
      continue;
    }
    for (const std::string& name : scenario.platform->routes.at({flow.from, flow.to})) {
      if (!channel_of(scenario, scenario.platform->links.at(name))) {
        LinkTraffic& own = traffic.try_emplace(name, LinkTraffic{flow.where}).first->second;
        own.bit_rate += flow.bit_rate;
        own.variance_rate += flow.bit_rate * flow.job_bits;
      }
    }
  }
  return traffic;
}

}  // namespace queuegrid
