#include "model/placement.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <map>

#include "model/text.hpp"

namespace queuegrid {
namespace {

const Host* find_host(const Platform& platform, const std::string& name) {
  const auto found = std::ranges::lower_bound(platform.hosts, name, {}, &Host::name);
  return found != platform.hosts.end() && found->name == name ? &*found : nullptr;
}

[[noreturn]] void refuse_host(const Platform& platform, const Reference& wanted) {
  std::vector<std::string> names;
  std::ranges::transform(platform.hosts, std::back_inserter(names), &Host::name);
  throw InputError({.where = wanted.where,
                    .cause = fmt::format(R"(no host in "{}" matches "{}")", platform.file, wanted.name),
                    .fix = suggest(wanted.name, names)});
}

std::vector<const Host*> match_hosts(const Platform& platform, const std::vector<Reference>& patterns) {
  std::vector<const Host*> matches;
  for (const Reference& pattern : patterns) {
    if (const Host* named = find_host(platform, pattern.name)) {
      matches.push_back(named);
      continue;
    }
    const std::size_t before = matches.size();
    for (const Host& host : platform.hosts) {
      if (fnmatch(pattern.name.c_str(), host.name.c_str(), 0) == 0) {
        matches.push_back(&host);
      }
    }
    if (matches.size() == before) {
      refuse_host(platform, pattern);
    }
  }
  return matches;
}

/// The `host` of every element that has one.
std::vector<Reference> named_hosts(const Scenario& scenario) {
  std::vector<Reference> hosts;
  const auto add = [&](const auto& elements) {
    for (const auto& element : elements) {
      if (element.host) {
        hosts.push_back(*element.host);
      }
    }
  };
  add(scenario.sources);
  add(scenario.devices);
  add(scenario.instances);
  return hosts;
}

void place_on_ideal_platform(Scenario& scenario) {
  const auto refuse = [](const Reference& host) {
    throw InputError(
        {.where = host.where,
         .cause = fmt::format("\"{}\" is named as part of a platform, but there is no platform", host.name),
         .fix = R"(add platform = "FILE.xml" at the top, pass --platform, or remove the key)"});
  };
  for (Vm& vm : scenario.vms) {
    if (!vm.hosts.empty()) {
      refuse(vm.hosts.front());
    }
    vm.seats.assign(vm.count, {.speed = vm.speed.value_or(reference_speed)});
  }
  for (const Reference& host : named_hosts(scenario)) {
    refuse(host);
  }
  for (const Channel& channel : scenario.channels) {
    if (channel.link) {
      refuse(*channel.link);
    }
  }
}

}  // namespace

void place_vms(Scenario& scenario) {
  if (!scenario.platform) {
    place_on_ideal_platform(scenario);
    return;
  }
  const Platform& platform = *scenario.platform;
  std::size_t dealt = 0;
  for (Vm& vm : scenario.vms) {
    const std::vector<const Host*> chosen = match_hosts(platform, vm.hosts);
    vm.seats.clear();
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      const Host& host =
          chosen.empty() ? platform.hosts[dealt++ % platform.hosts.size()] : *chosen[copy % chosen.size()];
      if (!has_usable_magnitude(host.speed) || host.speed < 0) {
        throw InputError({vm.where,
                          fmt::format(R"({} is placed on "{}", whose speed in "{}" is {} flop/s)", vm.name,
                                      host.name, platform.file, host.speed),
                          "give that host a positive speed, or choose others with hosts"});
      }
      vm.seats.push_back({.host = host.name, .speed = std::min(host.speed, vm.speed.value_or(never))});
    }
  }
  for (const Reference& host : named_hosts(scenario)) {
    if (find_host(platform, host.name) == nullptr) {
      refuse_host(platform, host);
    }
  }
}

std::optional<Problem> find_hardware_effect(const Scenario& scenario) {
  if (!scenario.platform) {
    return std::nullopt;
  }
  const auto profiled = [](const Host& host, const std::string& element) -> std::optional<Problem> {
    if (!host.profiled_at) {
      return std::nullopt;
    }
    return Problem{
        *host.profiled_at,
        fmt::format("{} runs on the host \"{}\", which has a speed or state profile", element, host.name),
        "place it on a host without a profile, or remove the profile"};
  };
  std::map<std::string, std::size_t> taken;
  for (const Vm& vm : scenario.vms) {
    for (const Seat& seat : vm.seats) {
      const Host& host = *find_host(*scenario.platform, seat.host);
      if (auto problem = profiled(host, vm.name)) {
        return problem;
      }
      if (const std::size_t cores = taken[host.name] += vm.cores; cores > host.cores) {
        return Problem{vm.where,
                       fmt::format("{} overfills the host \"{}\" ({} cores wanted, {} there)", vm.name,
                                   host.name, cores, host.cores),
                       "use fewer cores or copies, or choose larger hosts with hosts"};
      }
    }
  }
  for (const Reference& host : named_hosts(scenario)) {
    if (auto problem =
            profiled(*find_host(*scenario.platform, host.name), "the element at " + to_string(host.where))) {
      return problem;
    }
  }
  return std::nullopt;
}

}  // namespace queuegrid
