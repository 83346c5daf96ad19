#include "model/placement/placement.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "model/base/text.hpp"
#include "model/read/profile.hpp"
#include "model/system/paths.hpp"

namespace queuegrid {
namespace {

std::size_t look_up(const Platform& platform, const std::string& name) {
  const auto found = std::ranges::lower_bound(platform.hosts, name, {}, &Host::name);
  return found != platform.hosts.end() && found->name == name ? found - platform.hosts.begin() : no_host;
}

[[noreturn]] void refuse_host(const Platform& platform, const Reference& wanted) {
  std::vector<std::string> names;
  std::ranges::transform(platform.hosts, std::back_inserter(names), &Host::name);
  throw InputError({.where = wanted.where,
                    .cause = fmt::format(R"(no host in "{}" matches "{}")", platform.file, wanted.name),
                    .fix = suggest(wanted.name, names)});
}

std::vector<std::size_t> match_hosts(const Platform& platform, const std::vector<Reference>& patterns) {
  std::vector<std::size_t> matches;
  for (const Reference& pattern : patterns) {
    if (const std::size_t named = look_up(platform, pattern.name); named != no_host) {
      matches.push_back(named);
      continue;
    }
    const std::size_t before = matches.size();
    for (std::size_t host = 0; host < platform.hosts.size(); ++host) {
      if (fnmatch(pattern.name.c_str(), platform.hosts[host].name.c_str(), 0) == 0) {
        matches.push_back(host);
      }
    }
    if (matches.size() == before) {
      refuse_host(platform, pattern);
    }
  }
  return matches;
}

template <class Elements>
void add_named_hosts(const Elements& elements, std::vector<Reference>& hosts) {
  for (const auto& element : elements) {
    if (element.host) {
      hosts.push_back(*element.host);
    }
  }
}

std::vector<Reference> hosts_of_the_fluid(const Scenario& scenario) {
  std::vector<Reference> hosts;
  add_named_hosts(scenario.devices, hosts);
  add_named_hosts(scenario.instances, hosts);
  return hosts;
}

void place_on_ideal_platform(Scenario& scenario) {
  std::vector<Reference> named = hosts_of_the_fluid(scenario);
  add_named_hosts(scenario.sources, named);
  for (Vm& vm : scenario.vms) {
    named.insert(named.end(), vm.hosts.begin(), vm.hosts.end());
    if (vm.tier && vm.tier->update_host) {
      named.push_back(*vm.tier->update_host);
    }
    vm.seats.assign(vm.count, {.speed = vm.speed.value_or(reference_speed)});
  }
  for (const Channel& channel : scenario.channels) {
    if (channel.link) {
      named.push_back(*channel.link);
    }
  }
  if (!named.empty()) {
    throw InputError({.where = named[0].where,
                      .cause = fmt::format("\"{}\" is named as part of a platform, but there is no platform",
                                           named[0].name),
                      .fix = R"(add platform = "FILE.xml" at the top, pass --platform, or remove the key)"});
  }
}

class Placer {
 public:
  Placer(Scenario& scenario, Platform& platform) : scenario_(scenario), platform_(platform) {}

  void place() {
    for (Vm& vm : scenario_.vms) {
      vm.seats.clear();
      if (!vm.balancing || !vm.hosts.empty()) {
        deal(vm);
      }
    }
    for (std::size_t index = 0; index < scenario_.vms.size(); ++index) {
      if (scenario_.vms[index].seats.empty()) {
        add_placement(scenario_.vms[index], first_host_from(index));
      }
    }
    for (Source& source : scenario_.sources) {
      source.origin =
          source.host ? find_host(platform_, *source.host) : scenario_.vms[source.vm].seats[0].host;
      if (source.host) {
        load_state(platform_.hosts[source.origin]);
      }
    }
    for (const Reference& name : hosts_of_the_fluid(scenario_)) {
      if (const Host& host = platform_.hosts[find_host(platform_, name)];
          host.given.rate || host.given.state) {
        refuse_unbuilt(name.where, "a fluid on a host with a speed or state profile", "choose another host");
      }
    }
  }

 private:
  void deal(Vm& vm) {
    const std::vector<std::size_t> chosen = match_hosts(platform_, vm.hosts);
    const std::size_t available =
        chosen.empty() ? platform_.hosts.size() : std::set(chosen.begin(), chosen.end()).size();
    if (vm.tier && available < vm.count) {
      throw InputError(
          {vm.hosts.empty() ? vm.where : vm.hosts[0].where,
           fmt::format(R"(the scheduler "{}" has {} nodes, and too few hosts for them: {} in "{}")", vm.name,
                       vm.count, available, platform_.file),
           "give each node a host of its own, or use fewer nodes"});
    }
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      add_placement(vm, chosen.empty() ? dealt_++ % platform_.hosts.size() : chosen[copy % chosen.size()]);
    }
    if (vm.tier) {
      vm.tier->update_origin =
          vm.tier->update_host ? find_host(platform_, *vm.tier->update_host) : vm.seats[0].host;
    }
  }

  /// Follows each balancer's first target, or where that goes round in a loop, takes the nearest with a
  /// placement.
  [[nodiscard]] std::size_t first_host_from(std::size_t index) const {
    const std::vector<Vm>& vms = scenario_.vms;
    for (std::size_t steps = 0; vms[index].seats.empty() && steps < vms.size(); ++steps) {
      index = vms[index].to.front().vm;
    }
    const std::vector<std::size_t> others = reachable_from(vms, index);
    return vms[*std::ranges::find_if(others, [&](std::size_t vm) { return !vms[vm].seats.empty(); })]
        .seats[0]
        .host;
  }

  void add_placement(Vm& vm, std::size_t index) {
    Host& host = platform_.hosts[index];
    const bool has_speed = has_usable_magnitude(host.speed) && host.speed > 0;
    if (!has_speed && computes(vm)) {
      throw InputError({vm.where,
                        fmt::format(R"({} is placed on "{}", whose speed in "{}" is {} flop/s)", vm.name,
                                    host.name, platform_.file, host.speed),
                        "give that host a positive speed or another pstate, or choose others with hosts"});
    }
    // A balancer without work may sit on a switch.
    const double speed = has_speed ? host.speed : reference_speed;
    CopyPlacement& placement = vm.seats.emplace_back(
        CopyPlacement{.host = index, .speed = std::min(speed, vm.speed.value_or(never))});
    if (computes(vm) || !vm.hosts.empty()) {
      load_state(host);
    }
    if (!computes(vm)) {
      return;
    }
    host.cores_wanted += vm.cores;
    if (host.given.rate && !host.speed_profile) {
      host.speed_profile = load_profile(*host.given.rate, ProfileKind::speed, 1, scenario_);
    }
    if (host.speed_profile) {
      Trace paces = *host.speed_profile;
      for (TraceRow& row : paces.rows) {
        row.rate = std::min(row.rate * host.speed, vm.speed.value_or(never)) / placement.speed;
      }
      placement.mean_pace = long_run_rate(paces);
    }
  }

  void load_state(Host& host) {
    if (host.given.state && !host.state_profile) {
      host.state_profile = load_profile(*host.given.state, ProfileKind::state, 1, scenario_);
    }
  }

  Scenario& scenario_;
  Platform& platform_;
  std::size_t dealt_ = 0;
};

void give_nodes_their_tables(Vm& vm, const Tier& tier) {
  for (const TierLevel& level : levels_of(tier)) {
    for (std::size_t node = level.first_node; node < level.first_node + level.nodes; ++node) {
      vm.seats[node].table = level.table;
      vm.seats[node].update_rate = level.update_rate;
    }
  }
}

void weigh_by_capacity(const std::vector<Vm>& vms, Balancing& balancing) {
  for (Target& target : balancing.targets) {
    const Vm& vm = vms[target.vm];
    target.weight =
        static_cast<double>(vm.tier ? vm.count : vm.cores) * (vm.seats[target.copy].speed / reference_speed);
  }
}

}  // namespace

std::size_t find_host(const Platform& platform, const Reference& name) {
  const std::size_t index = look_up(platform, name.name);
  if (index == no_host) {
    refuse_host(platform, name);
  }
  return index;
}

void place_vms(Scenario& scenario) {
  if (scenario.platform) {
    Placer(scenario, *scenario.platform).place();
  } else {
    place_on_ideal_platform(scenario);
  }
  for (Vm& vm : scenario.vms) {
    if (vm.tier) {
      give_nodes_their_tables(vm, *vm.tier);
    }
    if (vm.balancing && vm.balancing->by_capacity) {
      weigh_by_capacity(scenario.vms, *vm.balancing);
    }
  }
}

bool can_stand_still(const Scenario& scenario, const Vm& vm) {
  return std::ranges::any_of(vm.seats, [&](const CopyPlacement& placement) {
    const Host* host = host_at(scenario, placement.host);
    return host != nullptr && host->speed_profile &&
           std::ranges::count(host->speed_profile->rows, 0, &TraceRow::rate) > 0;
  });
}

std::optional<Problem> find_hardware_effect(const Scenario& scenario, const Vm& vm) {
  for (std::size_t copy = 0; scenario.platform && copy < vm.count; ++copy) {
    const Host& host = scenario.platform->hosts[vm.seats[copy].host];
    const bool fails = failing_host(scenario, vm, copy) != no_host;
    if (const auto& profile = fails ? host.given.state : host.given.rate;
        profile && (fails || computes(vm))) {
      return Problem{profile->file.where,
                     fmt::format("{} runs on the host \"{}\", which has a {} profile", vm.name, host.name,
                                 fails ? "state" : "speed"),
                     "place it on a host without a profile"};
    }
    if (computes(vm) && host.cores_wanted > host.cores) {
      return Problem{vm.where,
                     fmt::format("{} overfills the host \"{}\" ({} cores wanted, {} there)", vm.name,
                                 host.name, host.cores_wanted, host.cores),
                     "use fewer cores or copies, or choose larger hosts"};
    }
  }
  return std::nullopt;
}

}  // namespace queuegrid
