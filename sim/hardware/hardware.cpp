#include "sim/hardware/hardware.hpp"

#include <algorithm>

#include "sim/core/instant.hpp"

namespace queuegrid {
namespace {

struct Given {
  Hardware::Kind kind;
  std::size_t index;
  std::shared_ptr<const Trace> trace;
};

std::vector<Given> list_profiles(const Platform& platform) {
  using enum Hardware::Kind;
  std::vector<Given> all;
  for (std::size_t index = 0; index < platform.hosts.size(); ++index) {
    all.push_back({speed, index, platform.hosts[index].speed_profile});
    all.push_back({host_state, index, platform.hosts[index].state_profile});
  }
  for (std::size_t index = 0; index < platform.links.size(); ++index) {
    all.push_back({bandwidth, index, platform.links[index].profile});
    all.push_back({link_state, index, platform.links[index].state_profile});
  }
  std::erase_if(all, [](const Given& given) { return !given.trace; });
  return all;
}

/// All profiles start at one random date, so that those which were written to fit together still do.
double random_date(const std::vector<Given>& profiles, const StreamId& id) {
  double longest = 0;
  for (const Given& given : profiles) {
    longest = std::max(longest, period_of(*given.trace));
  }
  constexpr double periods = 5040;  // a whole number of common periods, for most simple ratios
  return profiles.empty() ? 0 : Stream(draw_shares(id)).next() * periods * longest;
}

}  // namespace

Hardware::Hardware(const Scenario& scenario, std::uint64_t replication) : scenario_(scenario) {
  if (!scenario.platform) {
    return;
  }
  const Platform& platform = *scenario.platform;
  hosts_up_.assign(platform.hosts.size(), true);
  for (std::size_t index = 0; index < platform.hosts.size(); ++index) {
    if (platform.hosts[index].cores_wanted > 0) {
      machines_.emplace(index, platform.hosts[index]);
    }
  }
  for (const Link& link : platform.links) {
    links_.push_back({&link});
  }
  const std::vector<Given> given = list_profiles(platform);
  const std::optional<double> date =
      replays_job_list(scenario)
          ? std::nullopt
          : std::optional(random_date(given, {scenario.run.seed, replication, "run.profiles"}));
  profiles_.reserve(given.size());
  for (const auto& [kind, index, trace] : given) {
    profiles_.push_back({kind, index, RateProcess(trace, date)});
    apply(profiles_.back(), 0);
  }
}

Machine* Hardware::machine(std::size_t host) {
  const auto found = machines_.find(host);
  return found != machines_.end() ? &found->second : nullptr;
}

double Hardware::next_change(std::size_t profile) const {
  const double time = profiles_[profile].process.next_change();
  // A link waits for the end of the instant, so that a transfer due then still ends.
  return profiles_[profile].kind >= Kind::bandwidth ? end_of_instant(time) : time;
}

void Hardware::advance(std::size_t profile, double now) {
  profiles_[profile].process.advance();
  apply(profiles_[profile], now);
}

void Hardware::apply(const Profile& profile, double now) {
  const double value = profile.process.rate();
  switch (profile.kind) {
    case Kind::speed:
      machines_.at(profile.index).set_speed(value, now, profile.process.next_change());
      break;
    case Kind::host_state:
      hosts_up_[profile.index] = value > 0;
      if (Machine* own = machine(profile.index)) {
        own->set_up(value > 0, now, profile.process.next_change());
      }
      break;
    case Kind::bandwidth:
      links_[profile.index].profile = &profile.process;
      break;
    case Kind::link_state: {
      LinkState& state = links_[profile.index];
      state.possible_then = state.possible(now);
      state.offered_then = state.offered(now);
      state.up = value > 0;
      break;
    }
  }
}

const Link* Hardware::broken_link(const Route& route) const {
  const auto found = std::ranges::find_if(route.links, [&](std::uint32_t link) { return !links_[link].up; });
  return found != route.links.end() ? links_[*found].link : nullptr;
}

void Hardware::begin_transfer(const Route& route) {
  for (const std::uint32_t link : route.links) {
    links_[link].transfers += 1;
  }
}

void Hardware::end_transfer(const Route& route, double bytes_delivered) {
  for (const std::uint32_t link : route.links) {
    links_[link].transfers -= 1;
    links_[link].bits += 8 * bytes_delivered;
  }
}

double Hardware::transfer_time(const Route& route, double bytes) const {
  double rate = never;
  for (const std::uint32_t index : route.links) {
    const LinkState& state = links_[index];
    const double bandwidth = state.profile != nullptr ? state.profile->rate() : state.link->bandwidth;
    rate = std::min(rate, state.up ? bandwidth / (state.link->shared ? 1 + state.transfers : 1) : 0);
  }
  return route.latency + 8 * bytes / rate;
}

void Hardware::read(double now, std::vector<RatioSums>& ratios) {
  double joules = 0;
  for (auto& [host, machine] : machines_) {
    const Machine::Totals totals = machine.totals(now);
    ratios.push_back({{Scope::host, Quantity::utilization, host}, totals.used, now});
    if (host_at(scenario_, host)->wattage) {
      ratios.push_back({{Scope::host, Quantity::power, host}, totals.joules, now});
      joules += totals.joules;
    }
  }
  for (std::size_t index = 0; index < links_.size(); ++index) {
    const Link* link = links_[index].link;
    const double bits = links_[index].bits;
    if (!is_metered(*link)) {
      continue;
    }
    ratios.push_back({{Scope::link, Quantity::utilization, index}, bits, links_[index].possible(now)});
    if (const auto& watts = link->wattage) {
      const double own = watts->idle * now + (watts->full - watts->idle) * bits / mean_bandwidth(*link);
      ratios.push_back({{Scope::link, Quantity::power, index}, own, now});
      joules += own;
    }
  }
  ratios.push_back({{Scope::platform, Quantity::power}, joules, now});
}

}  // namespace queuegrid
