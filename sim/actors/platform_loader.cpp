#include "sim/actors/platform_loader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/interprocess/anonymous_shared_memory.hpp>
#include <regex>
#include <set>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/Link.hpp>

#include "model/base/text.hpp"
#include "model/traffic/flows.hpp"
#include "model/traffic/links.hpp"
#include "sim/actors/platform_file.hpp"
#include "sim/actors/simgrid_setup.hpp"
#include "sim/process/bytes.hpp"
#include "sim/process/workers.hpp"

namespace queuegrid {

// Only what SimGrid knows of each crosses from the worker that asks it.

template <class Archive>
void serialize(Archive& archive, Wattage& watts) {
  archive(watts.idle, watts.least, watts.full, watts.off);
}

template <class Archive>
void serialize(Archive& archive, Host& host) {
  archive(host.name, host.speed, host.cores, host.wattage);
}

template <class Archive>
void serialize(Archive& archive, Link& link) {
  archive(link.name, link.id, link.bandwidth, link.shared, link.wattage);
}

template <class Archive>
void serialize(Archive& archive, Route& route) {
  archive(route.links, route.latency);
}

namespace {

/// What SimGrid has made of a platform.
struct Parts {
  std::vector<Host> hosts;
  std::vector<std::string> link_names;  ///< with the ids of pairs, sorted; only if they were asked for
};

template <class Archive>
void serialize(Archive& archive, Parts& parts) {
  archive(parts.hosts, parts.link_names);
}

/// SimGrid names the directions of a split-duplex link, a peer's link and the like ID_UP and ID_DOWN. Any
/// other link is its own id.
std::string pair_id(const std::string& name) {
  const auto exists = [](const std::string& link) {
    return simgrid::s4u::Link::by_name_or_null(link) != nullptr;
  };
  const std::string stem = name.substr(0, name.rfind('_'));
  const bool is_direction = (name == stem + "_UP" || name == stem + "_DOWN") && exists(stem + "_UP") &&
                            exists(stem + "_DOWN") && !exists(stem);
  return is_direction ? stem : name;
}

std::optional<Wattage> wattage_of(const simgrid::s4u::Host& host) {
  const char* states = host.get_property("wattage_per_state");
  if (states == nullptr) {
    return std::nullopt;
  }
  std::optional<Wattage> wattage = parse_wattage(states, host.get_pstate());
  if (!wattage) {
    throw RunError(
        fmt::format("the host \"{}\" has no wattage for its pstate {}", host.get_name(), host.get_pstate()));
  }
  const char* off = host.get_property("wattage_off");
  wattage->off = off != nullptr ? parse_number(trim(off)).value_or(0) : 0;
  return wattage;
}

std::string list_parts(const std::string& xml, bool with_links) {
  simgrid::s4u::Engine& engine = start_simgrid(false);
  load_platform_text(engine, xml);
  engine.seal_platform();
  Parts parts;
  for (const simgrid::s4u::Host* host : engine.get_all_hosts()) {
    parts.hosts.push_back({host->get_name(), host->get_speed(),
                           static_cast<std::size_t>(host->get_core_count()), wattage_of(*host)});
  }
  if (with_links) {
    std::set<std::string> names;
    for (const simgrid::s4u::Link* link : engine.get_all_links()) {
      names.insert({link->get_name(), pair_id(link->get_name())});
    }
    names.erase("__loopback__");  // no job crosses it
    parts.link_names.assign(names.begin(), names.end());
  }
  return to_bytes(parts);
}

/// The hosts are sorted by name.
void check_connections(const std::vector<Connection>& connections, const Parts& parts) {
  for (const auto& [element, of_host] : connections) {
    if (of_host ? std::ranges::binary_search(parts.hosts, element.name, {}, &Host::name)
                : std::ranges::binary_search(parts.link_names, element.name)) {
      continue;
    }
    std::vector<std::string> known = parts.link_names;
    if (of_host) {
      known.resize(parts.hosts.size());
      std::ranges::transform(parts.hosts, known.begin(), &Host::name);
    }
    throw InputError({element.where,
                      fmt::format("a trace is connected to \"{}\", which is no {}", element.name,
                                  of_host ? "host" : "link"),
                      known.empty() ? "mend its kind, or add the link" : suggest(element.name, known)});
  }
}

/// The routes between some pairs of hosts, in their order, and the links on them.
struct Routes {
  std::vector<Link> links;
  std::vector<Route> routes;
};

template <class Archive>
void serialize(Archive& archive, Routes& found) {
  archive(found.links, found.routes);
}

/// The properties of a split-duplex link are with the pair. Other links have their own, whatever their names.
const char* wattage_range(const simgrid::s4u::Link& link, const std::string& id) {
  const auto read = [](const simgrid::s4u::Link& owner) {
    const char* watts = owner.get_property("wattage_range");
    return watts != nullptr ? watts : owner.get_property("watt_range");  // its former name
  };
  try {
    return read(id == link.get_name() ? link : *simgrid::s4u::SplitDuplexLink::by_name(id));
  } catch (const std::invalid_argument&) {
    return read(link);
  }
}

Link describe_link(const simgrid::s4u::Link& link) {
  using Policy = simgrid::s4u::Link::SharingPolicy;
  if (link.get_sharing_policy() == Policy::WIFI) {
    throw RunError("support for its WIFI link is not built yet");
  }
  const std::string id = pair_id(link.get_name());
  const char* watts = wattage_range(link, id);
  return {link.get_name(), id, 8 * link.get_bandwidth(), link.get_sharing_policy() != Policy::FATPIPE,
          watts != nullptr ? parse_wattage(watts, 0) : std::nullopt};
}

struct HostPair {
  std::size_t from;
  std::size_t to;
  const std::string* sender;
  const Location* where;
};

/// SimGrid aborts on some missing routes. So `reached`, which the parent shares, tells which one it was at.
std::string list_routes(const Platform& platform, const std::vector<HostPair>& pairs,
                        volatile std::size_t& reached) {
  load_platform_text(start_simgrid(false), platform.xml);
  simgrid::s4u::Engine::get_instance()->seal_platform();
  Routes found;
  std::unordered_map<const simgrid::s4u::Link*, std::uint32_t> indices;
  for (const HostPair& pair : pairs) {
    reached = found.routes.size();
    Route& route = found.routes.emplace_back();
    std::vector<simgrid::s4u::Link*> links;
    simgrid::s4u::Host::by_name(platform.hosts[pair.from].name)
        ->route_to(simgrid::s4u::Host::by_name(platform.hosts[pair.to].name), links, &route.latency);
    if (links.empty() && !(route.latency > 0)) {
      throw RunError("it declares none, or one with neither a link nor a latency");
    }
    if (links.empty()) {
      links.push_back(nullptr);
    }
    for (const simgrid::s4u::Link* link : links) {
      const auto [entry, is_new] = indices.try_emplace(link, found.links.size());
      if (is_new) {
        found.links.push_back(link != nullptr ? describe_link(*link) : distance_link());
      }
      route.links.push_back(entry->second);
    }
  }
  return to_bytes(found);
}

/// SimGrid's complaint, without its log prefix and the name of the rewritten file.
Problem explain(const std::string& file, std::string message) {
  Problem problem{.where = {file},
                  .fix = "mend the platform file; SimGrid's manual describes its XML format"};
  std::smatch match;
  if (std::regex_search(message, match, std::regex(R"((?:Parse error at )?/proc/self/fd/\d+:(\d+):? *)"))) {
    problem.where.line = std::stoul(match[1]);
    message = match.suffix();
  } else if (std::regex_search(message, match, std::regex(R"(/(?:CRITICAL|ERROR)\] *)"))) {
    message = match.suffix();
  }
  problem.cause = "SimGrid cannot load this platform: " + message;
  return problem;
}

}  // namespace

void load_platform(Scenario& scenario) {
  if (!scenario.platform_file) {
    return;
  }
  PlatformFile file = read_platform_file(*scenario.platform_file);
  Platform platform{.file = scenario.platform_file->name,
                    .xml = std::move(file.xml),
                    .link_profiles = std::move(file.link_profiles)};
  const bool connects_links = !std::ranges::all_of(file.connections, &Connection::of_host);
  Parts parts;
  try {
    run_in_workers({.count = 1,
                    .run = [&](std::size_t /*index*/,
                               WorkerLink& /*link*/) { return list_parts(platform.xml, connects_links); },
                    .take_result = [&](std::size_t /*index*/,
                                       std::string_view bytes) { parts = from_bytes<Parts>(bytes); }});
  } catch (const WorkerError& error) {
    throw InputError(explain(platform.file, error.last_words()));
  }
  if (parts.hosts.empty()) {
    throw InputError(
        {{platform.file, 1}, "the platform has no host", R"(add one, such as <host id="a" speed="1Gf"/>)"});
  }
  std::ranges::sort(parts.hosts, {}, &Host::name);
  check_connections(file.connections, parts);
  platform.hosts = std::move(parts.hosts);
  for (Host& host : platform.hosts) {
    if (const auto profiles = file.host_profiles.extract(host.name)) {
      host.given = profiles.mapped();
    }
  }
  scenario.notes.insert(scenario.notes.end(), file.notes.begin(), file.notes.end());
  scenario.platform = std::move(platform);
}

std::vector<std::string> list_profile_files(const Reference& platform_file) {
  std::vector<std::string> files;
  try {
    const PlatformFile file = read_platform_file(platform_file);
    for (const auto* profiles : {&file.host_profiles, &file.link_profiles}) {
      for (const auto& [id, given] : *profiles) {
        for (const auto& source : {given.rate, given.state}) {
          if (source && !source->lines) {
            files.push_back(source->file.name);
          }
        }
      }
    }
  } catch (const InputError&) {
    files.clear();  // loading it will say why
  }
  return files;
}

void find_routes(Scenario& scenario) {
  if (!scenario.platform) {
    return;
  }
  Platform& platform = *scenario.platform;
  std::vector<HostPair> pairs;
  for_each_flow(scenario, [&](const Flow& flow) {
    if (platform.routes.try_emplace(Platform::route_key(flow.from, flow.to)).second) {
      pairs.push_back({flow.from, flow.to, flow.sender, flow.where});
    }
  });
  if (pairs.empty()) {
    return;
  }
  const boost::interprocess::mapped_region shared =
      boost::interprocess::anonymous_shared_memory(sizeof(std::size_t));
  volatile std::size_t& reached = *static_cast<std::size_t*>(shared.get_address());
  Routes found;
  try {
    run_in_workers({.count = 1,
                    .run = [&](std::size_t /*index*/,
                               WorkerLink& /*link*/) { return list_routes(platform, pairs, reached); },
                    .take_result = [&](std::size_t /*index*/,
                                       std::string_view bytes) { found = from_bytes<Routes>(bytes); }});
  } catch (const WorkerError& error) {
    const HostPair& pair = pairs.at(reached);
    // Dijkstra routing crashes on a host that no route names.
    const bool crashed = error.last_words().find("Segmentation fault") != std::string::npos;
    throw InputError({*pair.where,
                      fmt::format(R"({} needs a route from "{}" to "{}", and "{}" has no usable one: {})",
                                  *pair.sender, platform.hosts[pair.from].name, platform.hosts[pair.to].name,
                                  platform.file, crashed ? "SimGrid finds none" : error.last_words()),
                      "add the route, or choose hosts that have one"});
  }
  platform.links = std::move(found.links);
  for (std::size_t index = 0; index < pairs.size(); ++index) {
    platform.routes[Platform::route_key(pairs[index].from, pairs[index].to)] = std::move(found.routes[index]);
  }
  check_routes(scenario);
}

}  // namespace queuegrid
