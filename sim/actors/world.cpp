#include "sim/actors/world.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <simgrid/kernel/ProfileBuilder.hpp>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/Link.hpp>

#include "model/traffic/links.hpp"
#include "sim/actors/link_sharing.hpp"
#include "sim/actors/simgrid_setup.hpp"
#include "sim/elements/vm_copies.hpp"
#include "sim/policy/policy.hpp"

namespace queuegrid {
namespace {

namespace s4u = simgrid::s4u;

/// The platform's hosts and links. Like SimGrid's engine, they are one a process.
struct GivenParts {
  std::vector<s4u::Host*> hosts;
  std::vector<s4u::Link*> links;  ///< null for a distance
  std::vector<bool> varies;       ///< by link, like the next
  std::vector<double> caps;       ///< in bit/s; 0 unless it only caps each transfer
};

GivenParts& given_parts() {
  static GivenParts parts;
  return parts;
}

std::string own_name(const char* kind, std::size_t index) {
  return fmt::format("queuegrid.{}.{}", kind, index);
}

std::string host_xml(const char* kind, std::size_t index, double speed = 1, std::size_t cores = 1) {
  return fmt::format(R"(<host id="{}" speed="{}f" core="{}"/>)", own_name(kind, index), speed, cores);
}

std::string link_xml(const char* kind, std::size_t index) {
  return fmt::format(R"(<link id="{}" bandwidth="1Bps" latency="0s"/>)", own_name(kind, index));
}

std::string unconnected_hosts(const Scenario& scenario) {
  std::string xml;
  std::size_t lane = 0;
  for (const Vm& vm : scenario.vms) {
    for (std::size_t own = 0; !scenario.platform && own < vm.count * lanes_per_copy(vm); ++own) {
      xml += host_xml("core", lane++, vm.seats.front().speed, vm.cores / lanes_per_copy(vm));
    }
  }
  for (std::size_t index = 0; index < scenario.instances.size(); ++index) {
    xml += host_xml("instance", index, scenario.instances[index].capacity);
  }
  return xml.empty() ? xml : R"(<zone id="queuegrid.hosts" routing="None">)" + xml + "</zone>";
}

std::string channel_zone(const Scenario& scenario, std::size_t channel) {
  const auto route = [&](const std::string& from, const std::string& first_link) {
    return fmt::format(R"(<route src="{}" dst="{}" symmetrical="NO">{}<link_ctn id="{}"/></route>)", from,
                       own_name("receiver", channel), first_link, own_name("channel", channel));
  };
  std::string hosts = host_xml("sender", channel) + host_xml("receiver", channel);
  std::string links = link_xml("channel", channel);
  std::string routes = route(own_name("sender", channel), "");
  for (std::size_t device = 0; device < scenario.devices.size(); ++device) {
    if (scenario.devices[device].channel == channel) {
      hosts += host_xml("device", device);
      links += link_xml("feed", device);
      routes +=
          route(own_name("device", device), fmt::format(R"(<link_ctn id="{}"/>)", own_name("feed", device)));
    }
  }
  return fmt::format(R"(<zone id="{}" routing="Full">{}{}{}</zone>)", own_name("zone", channel), hosts, links,
                     routes);
}

void find_given_parts(const Platform& platform, const LinkSharing& sharing) {
  GivenParts& parts = given_parts();
  for (const Host& host : platform.hosts) {
    parts.hosts.push_back(s4u::Host::by_name(host.name));
  }
  for (const Link& link : platform.links) {
    s4u::Link* own = parts.links.emplace_back(is_distance(link) ? nullptr : s4u::Link::by_name(link.name));
    parts.varies.push_back(link.profile != nullptr);
    if (own == nullptr) {
      continue;
    }
    own->set_latency(own->get_latency() * sharing.stretch);
    // What a driven link would hold back, its channel's own link already has. Its latency remains.
    if (link.channel) {
      set_rate(*own, boundless);
    }
  }
  parts.caps.resize(parts.links.size());
  for (const std::uint32_t link : sharing.capping_links) {
    parts.caps[link] = platform.links[link].bandwidth;
    set_rate(*parts.links[link], boundless);
  }
}

}  // namespace

void load_world(const Scenario& scenario) {
  const std::size_t actors = scenario.sources.size() + count_vm_lanes(scenario);
  // There is a courier for each transfer, and an outage can pile them up.
  const bool has_couriers =
      scenario.platform && std::ranges::any_of(scenario.platform->links, [](const Link& link) {
        return link.first_sender.has_value();
      });
  const LinkSharing sharing = has_couriers ? plan_link_sharing(*scenario.platform) : LinkSharing{};
  s4u::Engine& engine = start_simgrid(has_couriers || actors > 25'000, sharing.settings);
  std::string own = unconnected_hosts(scenario);
  for (std::size_t channel = 0; channel < scenario.channels.size(); ++channel) {
    own += channel_zone(scenario, channel);
  }
  const std::string given =
      scenario.platform ? stretch_coordinates(scenario.platform->xml, sharing.stretch) : "";
  load_platform_text(engine, own.empty()
                                 ? given
                                 : R"(<zone id="queuegrid.world" routing="Full">)" + given + own + "</zone>");
  if (scenario.platform) {
    find_given_parts(*scenario.platform, sharing);
  }
}

s4u::Host* platform_host(std::size_t host) {
  return given_parts().hosts[host];
}

s4u::Link* platform_link(std::size_t link) {
  return given_parts().links[link];
}

void play_speeds(s4u::Host& host, RateProcess factors) {
  namespace profile = simgrid::kernel::profile;
  // SimGrid asks for one event at a time, dated from the one before. A speed of 0 would mean no limit.
  const auto next = [factors = std::move(factors),
                     date = 0.0](std::vector<profile::DatedValue>& events) mutable {
    const double step = events.empty() ? 0 : std::max(0.0, factors.next_change() - date);
    if (step == never) {
      return;
    }
    if (!events.empty()) {
      factors.advance();
    }
    date += step;
    events.emplace_back(step, std::max(1e-40, factors.rate()));
  };
  host.set_speed_profile(
      profile::ProfileBuilder::from_callback("queuegrid.speed." + host.get_name(), next, -1));
}

s4u::Host* ideal_host(std::size_t lane) {
  return s4u::Host::by_name(own_name("core", lane));
}

s4u::Host* instance_host(std::size_t instance) {
  return s4u::Host::by_name(own_name("instance", instance));
}

s4u::Link* channel_link(std::size_t channel) {
  return s4u::Link::by_name(own_name("channel", channel));
}

s4u::Host* channel_sender(std::size_t channel) {
  return s4u::Host::by_name(own_name("sender", channel));
}

s4u::Host* channel_receiver(std::size_t channel) {
  return s4u::Host::by_name(own_name("receiver", channel));
}

s4u::Host* device_host(std::size_t device) {
  return s4u::Host::by_name(own_name("device", device));
}

s4u::Link* device_link(std::size_t device) {
  return s4u::Link::by_name(own_name("feed", device));
}

void set_rate(s4u::Link& link, double bits_per_second) {
  link.set_bandwidth(std::max(1e-40, bits_per_second / 8));
}

s4u::CommPtr start_transfer(s4u::Host* from, s4u::Host* to, double bytes,
                            const std::vector<s4u::Link*>& varying) {
  std::vector<double> bandwidths;
  bandwidths.reserve(varying.size());
  for (s4u::Link* link : varying) {
    bandwidths.push_back(link->get_bandwidth());
    set_rate(*link, boundless);
  }
  s4u::CommPtr transfer = s4u::Comm::sendto_async(from, to, static_cast<std::uint64_t>(bytes));
  for (std::size_t index = varying.size(); index-- > 0;) {
    varying[index]->set_bandwidth(bandwidths[index]);
  }
  return transfer;
}

s4u::CommPtr start_crossing(std::size_t from, std::size_t to, double bytes, const Route& route) {
  const GivenParts& parts = given_parts();
  std::vector<s4u::Link*> varying;
  std::vector<s4u::Link*> capping;
  for (const std::uint32_t link : route.links) {
    if (parts.varies[link]) {
      varying.push_back(parts.links[link]);
    } else if (parts.caps[link] > 0) {
      set_rate(*capping.emplace_back(parts.links[link]), parts.caps[link]);
    }
  }
  s4u::CommPtr transfer = start_transfer(parts.hosts[from], parts.hosts[to], bytes, varying);
  for (s4u::Link* link : capping) {
    set_rate(*link, boundless);
  }
  return transfer;
}

}  // namespace queuegrid
