#include "model/traffic/hardware_notes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/base/text.hpp"
#include "model/traffic/links.hpp"

namespace queuegrid {
namespace {

void note_power(const Platform& platform, std::vector<std::string>& notes) {
  std::vector<std::string> left_out;
  bool has_total = false;
  const auto count = [&](const auto& part, bool works) {
    has_total |= works && part.wattage;
    if (works && !part.wattage) {
      left_out.push_back(part.name);
    }
  };
  for (const Host& host : platform.hosts) {
    count(host, host.cores_wanted > 0);
  }
  for (const Link& link : platform.links) {
    count(link, is_metered(link));
    if (link.first_sender && link.wattage && !is_metered(link)) {
      notes.push_back(fmt::format("The power of the link {} is not counted, since {}.", link.name,
                                  link.channel ? "a channel replaces it" : "a FATPIPE has no utilization"));
    }
  }
  if (has_total && !left_out.empty()) {
    notes.push_back(
        fmt::format("The platform's power and energy leave out what has no wattage: {}.", join(left_out)));
  }
}

void note_fat_pipes(const Platform& platform, std::vector<std::string>& notes) {
  const std::vector<LatencyRange> ranges = latencies_by_link(platform);
  for (std::size_t index = 0; index < ranges.size(); ++index) {
    if (const Link& link = platform.links[index];
        !link.shared && link.profile && ranges[index].is_unequal()) {
      notes.push_back(
          fmt::format("The FATPIPE {} has a bandwidth profile, so of the transfers on it only those of the "
                      "least latency get all of it. "
                      "The others get less, in inverse proportion to their latencies.",
                      link.name));
    }
  }
}

void note_speed(const Platform& platform, const Vm& vm, std::vector<std::string>& notes) {
  const auto slower = std::ranges::find_if(vm.seats, [&](const CopyPlacement& placement) {
    return placement.speed < vm.speed.value_or(0) && !platform.hosts[placement.host].speed_profile;
  });
  if (slower != vm.seats.end()) {
    notes.push_back(fmt::format("{} does not reach its speed on the host {}, which is slower.", vm.name,
                                platform.hosts[slower->host].name));
  }
}

void note_size(const Source& source, Scenario& scenario) {
  if (!scenario.platform && source.sized_at && !source.channel) {
    scenario.notes.push_back(
        fmt::format("The size of {} takes no time without a platform or a channel.", source.name));
  }
  if (scenario.platform && source.sized_at && !source.channel && source.links.empty()) {
    scenario.notes.push_back(
        fmt::format("The size of {} takes no time, since its jobs stay on one host.", source.name));
  }
  const auto is_elsewhere = [&](const CopyPlacement& placement) { return placement.host != source.origin; };
  if (source.host && !source.sized_at && std::ranges::any_of(scenario.vms[source.vm].seats, is_elsewhere)) {
    scenario.notes.push_back(
        fmt::format("The jobs of {} have no size, so they cross the network at once, whatever its latency.",
                    source.name));
  }
}

}  // namespace

void note_hardware(Scenario& scenario) {
  for (const Source& source : scenario.sources) {
    note_size(source, scenario);
  }
  for (const Vm& vm : scenario.vms) {
    if (!scenario.platform && vm.tier && vm.tier->update_size > 0) {
      scenario.notes.push_back(
          fmt::format("The update_size of {} takes no time without a platform.", vm.name));
    }
  }
  if (const auto& platform = scenario.platform) {
    for (const Vm& vm : scenario.vms) {
      note_speed(*platform, vm, scenario.notes);
    }
    note_fat_pipes(*platform, scenario.notes);
    note_power(*platform, scenario.notes);
  }
}

}  // namespace queuegrid
