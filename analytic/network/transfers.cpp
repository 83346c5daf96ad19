#include "analytic/network/transfers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "model/traffic/links.hpp"

namespace queuegrid {
namespace {

/// The flows that cross one link.
struct Users {
  std::set<std::size_t> narrowest;  ///< their narrowest links
  LatencyRange latencies;
  bool twice = false;  ///< one crosses it more than once
};

std::string violation_of(const Platform& platform, std::size_t index, const Users& users) {
  const Link& link = platform.links[index];
  if (link.state_profile || link.profile) {
    return fmt::format("the link \"{}\" has a {} profile", link.name, link.profile ? "bandwidth" : "state");
  }
  if (!link.shared || link.channel) {
    return "";
  }
  // It never slows a transfer if it is as wide as all the narrowest links of its flows together.
  double most = 0;
  for (const std::size_t other : users.narrowest) {
    most += platform.links[other].shared && !platform.links[other].profile ? platform.links[other].bandwidth
                                                                           : never;
  }
  if (most * (users.twice ? 2 : 1) > link.bandwidth) {
    return fmt::format("transfers can be slowed both by the link \"{}\" and by others", link.name);
  }
  if (users.narrowest.contains(index) && users.latencies.is_unequal()) {
    return fmt::format("routes of unequal latency share the link \"{}\" unequally", link.name);
  }
  return "";
}

}  // namespace

Transfers::Transfers(const Scenario& scenario, const Platform& platform) : platform_(platform) {
  std::ranges::transform(platform.links, std::back_inserter(bandwidths_), mean_bandwidth);
  find_violations(scenario);
}

std::optional<std::size_t> Transfers::narrowest(const Route& route) const {
  const auto rank = [&](std::size_t index) {
    const Link& link = platform_.links[index];
    return std::tuple(link.channel.has_value(), bandwidths_[index], !link.shared, -link.bit_rate, index);
  };
  const std::size_t least = std::ranges::min(route.links, {}, rank);
  return platform_.links[least].channel ? std::nullopt : std::optional(least);
}

void Transfers::find_violations(const Scenario& scenario) {
  std::vector<Users> users(platform_.links.size());
  for_each_flow(scenario, [&](const Flow& flow) {
    const Route& route = platform_.route(flow.from, flow.to);
    const auto own = flow.fluid ? std::nullopt : narrowest(route);
    if (!own) {
      return;
    }
    for (const std::uint32_t link : route.links) {
      users[link].narrowest.insert(*own);
      users[link].latencies.add(route.latency);
      users[link].twice |= std::ranges::count(route.links, link) > 1;
    }
  });
  for (std::size_t link = 0; link < users.size(); ++link) {
    violations_.push_back(violation_of(platform_, link, users[link]));
  }
  // A transfer that is slowed elsewhere leaves more of its narrowest link to the others there.
  const std::vector<std::string> own = violations_;
  for (std::size_t link = 0; link < users.size(); ++link) {
    for (const std::size_t other : users[link].narrowest) {
      if (violations_[other].empty() && platform_.links[other].shared) {
        violations_[other] = own[link];
      }
    }
  }
}

Transfers::Crossing Transfers::crossing(const Flow& flow) const {
  const Route& route = platform_.route(flow.from, flow.to);
  const auto own = narrowest(route);
  const auto faulty =
      std::ranges::find_if(route.links, [&](std::uint32_t link) { return !violations_[link].empty(); });
  Crossing crossing{.seconds = route.latency,
                    .violation = faulty != route.links.end() ? &violations_[*faulty] : nullptr};
  if (!own) {
    return crossing;
  }
  const auto spare = [&](std::size_t index) {
    const Link& link = platform_.links[index];
    return std::max(0.0, bandwidths_[index] - (link.shared ? link.bit_rate : 0));
  };
  if (crossing.violation == nullptr) {
    crossing.seconds += flow.bits / spare(*own);
    crossing.station = platform_.links[*own].shared ? own : std::nullopt;
    return crossing;
  }
  // Links on one route are mostly busy at the same times, so their queues add up as squares do.
  std::set<double> delays;  // in seconds per bit; equal ones are taken for the same queue
  for (const std::uint32_t link : route.links) {
    if (!platform_.links[link].channel) {
      delays.insert(static_cast<float>(1 / spare(link) - 1 / bandwidths_[link]));
    }
  }
  double queued = 0;
  for (const double delay : delays) {
    queued = std::hypot(queued, delay);
  }
  crossing.seconds += flow.bits * (1 / bandwidths_[*own] + queued);
  return crossing;
}

}  // namespace queuegrid
