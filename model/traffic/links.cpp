#include "model/traffic/links.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "model/read/profile.hpp"
#include "model/traffic/flows.hpp"

namespace queuegrid {
namespace {

constexpr double distance_bandwidth = 1e100;

void check_channels(const Scenario& scenario, const Platform& platform, const Flow& flow) {
  bool crosses_own = false;
  for (const std::uint32_t index : platform.route(flow.from, flow.to).links) {
    const Link& link = platform.links[index];
    if (link.channel && link.channel != flow.channel) {
      const std::string& channel = scenario.channels[*link.channel].name;
      throw InputError(
          {*flow.where,
           fmt::format(R"({} crosses the link "{}", which the channel "{}" drives)", *flow.sender, link.name,
                       channel),
           flow.from_vm
               ? fmt::format("only a job's first hop can cross a channel; move \"{}\" to the far side of it",
                             scenario.vms[*flow.from_vm].name)
               : fmt::format("give it channel = \"{}\", or another host", channel)});
    }
    crosses_own |= link.channel.has_value();
  }
  if (const auto& link = flow.channel ? scenario.channels[*flow.channel].link : std::nullopt;
      link && !crosses_own) {
    throw InputError({link->where,
                      fmt::format(R"(the route of {} from "{}" to "{}" has no link "{}")", *flow.sender,
                                  platform.hosts[flow.from].name, platform.hosts[flow.to].name, link->name),
                      "check the link's name, and put both ends on hosts that it joins"});
  }
}

/// A profile is given to a link by its name, or to both directions of a pair by their id.
ProfileSources profiles_of(const Platform& platform, const Link& link) {
  const auto given_to = [&](const std::string& name) {
    const auto found = platform.link_profiles.find(name);
    return found != platform.link_profiles.end() ? found->second : ProfileSources{};
  };
  ProfileSources own = given_to(link.name);
  if (link.id == link.name) {
    return own;
  }
  const ProfileSources both = given_to(link.id);
  for (const auto kind : {&ProfileSources::rate, &ProfileSources::state}) {
    if (const auto& second = own.*kind; second && both.*kind) {
      throw InputError({second->file.where,
                        fmt::format(R"(the link "{}" gets this profile, and another as a direction of "{}")",
                                    link.name, link.id),
                        "keep one of the two"});
    }
  }
  return {own.rate ? own.rate : both.rate, own.state ? own.state : both.state,
          own.latency_at ? own.latency_at : both.latency_at};
}

void load_profiles(Scenario& scenario, const Platform& platform, Link& link) {
  for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
    if (const auto& driven = scenario.channels[index].link;
        driven && (driven->name == link.id || driven->name == link.name) && !link.channel) {
      link.channel = index;
    }
  }
  const auto [bandwidth, state, latency_at] = profiles_of(platform, link);
  if (latency_at) {
    refuse_unbuilt(*latency_at, "a latency profile on a link in use", "remove it");
  }
  if (state) {
    link.state_profile = load_profile(*state, ProfileKind::state, 1, scenario);
  }
  if (bandwidth && link.channel) {
    scenario.notes.push_back(fmt::format("A channel replaces the bandwidth_file of the link {}.", link.id));
  } else if (bandwidth) {
    link.profile = load_profile(*bandwidth, ProfileKind::bandwidth, link.bandwidth, scenario);
  }
}

void check_bandwidths(const Platform& platform, const Flow& flow) {
  for (const std::uint32_t index : platform.route(flow.from, flow.to).links) {
    if (const Link& link = platform.links[index]; !(link.bandwidth > 0) && !link.profile) {
      throw InputError({*flow.where,
                        fmt::format(R"({} crosses the link "{}", whose bandwidth in "{}" is 0)", *flow.sender,
                                    link.name, platform.file),
                        "give that link a positive bandwidth, or choose hosts whose route avoids it"});
    }
  }
}

void add_traffic(Scenario& scenario, Platform& platform) {
  for (Link& link : platform.links) {
    link.bit_rate = link.variance_rate = 0;
  }
  std::vector<std::set<std::uint32_t>> crossed(scenario.sources.size());
  for_each_flow(scenario, [&](const Flow& flow) {
    check_channels(scenario, platform, flow);
    check_bandwidths(platform, flow);
    if (flow.fluid) {
      return;
    }
    const double burstiness = flow.source ? std::max(1.0, scenario.sources[*flow.source].arrivals.scv) : 1;
    for (const std::uint32_t index : platform.route(flow.from, flow.to).links) {
      Link& link = platform.links[index];
      if (!link.first_sender) {
        link.first_sender = *flow.where;
      }
      link.bit_rate += flow.rate * flow.bits;
      link.variance_rate += flow.rate * flow.bits * flow.bits * burstiness;
      if (flow.source) {
        crossed[*flow.source].insert(index);
      }
    }
  });
  for (std::size_t source = 0; source < crossed.size(); ++source) {
    scenario.sources[source].links.assign(crossed[source].begin(), crossed[source].end());
  }
}

/// A fluid is simulated on its channel alone, which is right while no other link can hold it back.
void check_fluid_room(const Scenario& scenario, const Platform& platform) {
  std::map<std::uint32_t, std::map<std::size_t, double>> peaks;  // by link and channel
  for_each_flow(scenario, [&](const Flow& flow) {
    for (const std::uint32_t index : platform.route(flow.from, flow.to).links) {
      const Link& link = platform.links[index];
      if (!flow.fluid || is_distance(link) || (link.channel && !link.state_profile)) {
        continue;
      }
      peaks[index][flow.channel.value_or(0)] = flow.fluid_peak;
      double peak = 0;
      for (const auto& [channel, rate] : peaks[index]) {
        peak = link.shared ? peak + rate : std::max(peak, rate);
      }
      if (link.profile || link.state_profile || link.first_sender || peak > link.bandwidth) {
        refuse_unbuilt(*flow.where,
                       fmt::format("a fluid that a second link (\"{}\") can slow down", link.name),
                       "make that link steady, faster than the channel and free of jobs, or let the channel "
                       "drive it with link");
      }
    }
  });
}

}  // namespace

void recount_link_traffic(Scenario& scenario) {
  if (scenario.platform) {
    add_traffic(scenario, *scenario.platform);
  }
}

void check_routes(Scenario& scenario) {
  if (!scenario.platform) {
    return;
  }
  Platform& platform = *scenario.platform;
  for (Link& link : platform.links) {
    load_profiles(scenario, platform, link);
  }
  add_traffic(scenario, platform);
  if (!scenario.devices.empty()) {
    check_fluid_room(scenario, platform);
  }
}

Link distance_link() {
  return {
      .name = "Vivaldi distance", .id = "Vivaldi distance", .bandwidth = distance_bandwidth, .shared = false};
}

bool is_distance(const Link& link) {
  return link.bandwidth == distance_bandwidth && link.name == distance_link().name;
}

std::vector<LatencyRange> latencies_by_link(const Platform& platform) {
  std::vector<LatencyRange> ranges(platform.links.size());
  for (const auto& [key, route] : platform.routes) {
    for (const std::uint32_t link : route.links) {
      ranges[link].add(route.latency);
    }
  }
  return ranges;
}

}  // namespace queuegrid
