#include "sim/actors/platform_loader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <regex>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/Link.hpp>

#include "model/links.hpp"
#include "sim/actors/platform_file.hpp"
#include "sim/actors/simgrid_setup.hpp"
#include "sim/bytes.hpp"
#include "sim/workers.hpp"

namespace queuegrid {
namespace {

template <class Archive>
void transfer(Archive& archive, std::vector<Host>& hosts) {
  archive.count(hosts);
  for (Host& host : hosts) {
    archive(host.name, host.speed, host.cores);
  }
}

std::string list_hosts(const std::string& xml) {
  simgrid::s4u::Engine& engine = start_simgrid(false);
  load_platform_text(engine, xml);
  engine.seal_platform();
  std::vector<Host> hosts;
  for (const simgrid::s4u::Host* host : engine.get_all_hosts()) {
    hosts.push_back({host->get_name(), host->get_speed(), static_cast<std::size_t>(host->get_core_count())});
  }
  ByteWriter writer;
  transfer(writer, hosts);
  return writer.take();
}

struct RouteLink {
  std::string name;
  Link link;
};

template <class Archive>
void transfer(Archive& archive, std::vector<RouteLink>& route) {
  archive.count(route);
  for (auto& [name, link] : route) {
    archive(name, link.id, link.bandwidth, link.shared);
  }
}

/// SimGrid names the directions of a split-duplex link ID_UP and ID_DOWN.
std::string declared_id(const std::string& name) {
  const std::string stem = name.substr(0, name.rfind('_'));
  const bool is_direction = (name == stem + "_UP" || name == stem + "_DOWN") &&
                            simgrid::s4u::Link::by_name_or_null(stem + "_UP") != nullptr &&
                            simgrid::s4u::Link::by_name_or_null(stem + "_DOWN") != nullptr;
  return is_direction ? stem : name;
}

std::string list_links(const Flow& flow) {
  using Policy = simgrid::s4u::Link::SharingPolicy;
  std::vector<simgrid::s4u::Link*> links;
  double latency = 0;
  simgrid::s4u::Host::by_name(flow.from)->route_to(simgrid::s4u::Host::by_name(flow.to), links, &latency);
  if (links.empty()) {
    throw RunError("it declares none");
  }
  std::vector<RouteLink> route;
  for (const simgrid::s4u::Link* link : links) {
    if (link->get_sharing_policy() == Policy::WIFI) {
      throw RunError("support for its WIFI link is not built yet");
    }
    route.push_back({link->get_name(),
                     {declared_id(link->get_name()), 8 * link->get_bandwidth(),
                      link->get_sharing_policy() != Policy::FATPIPE}});
  }
  ByteWriter writer;
  transfer(writer, route);
  return writer.take();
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
  try {
    run_in_workers(
        {.count = 1,
         .run = [&](std::size_t /*index*/, WorkerLink& /*link*/) { return list_hosts(platform.xml); },
         .take_result =
             [&](std::size_t /*index*/, std::string_view bytes) {
               ByteReader reader(bytes);
               transfer(reader, platform.hosts);
             }});
  } catch (const WorkerError& error) {
    throw InputError(explain(platform.file, error.last_words()));
  }
  if (platform.hosts.empty()) {
    throw InputError(
        {{platform.file, 1}, "the platform has no host", R"(add one, such as <host id="a" speed="1Gf"/>)"});
  }
  std::ranges::sort(platform.hosts, {}, &Host::name);
  for (Host& host : platform.hosts) {
    if (const auto profile = file.profiled_hosts.find(host.name); profile != file.profiled_hosts.end()) {
      host.profiled_at = profile->second;
    }
  }
  scenario.notes.insert(scenario.notes.end(), file.notes.begin(), file.notes.end());
  scenario.platform = std::move(platform);
}

void find_routes(Scenario& scenario) {
  const std::vector<Flow> flows = list_flows(scenario);
  if (flows.empty() || !scenario.platform) {
    return;
  }
  Platform& platform = *scenario.platform;
  std::size_t found = 0;
  const auto take_route = [&](std::size_t index, std::string_view bytes) {
    std::vector<RouteLink> route;
    ByteReader reader(bytes);
    transfer(reader, route);
    std::vector<std::string> names;
    for (const auto& [name, link] : route) {
      platform.links.emplace(name, link);
      names.push_back(name);
    }
    platform.routes[{flows[index].from, flows[index].to}] = names;
    found = index + 1;
  };
  try {
    run_in_workers({.count = flows.size(),
                    .process_per_task = false,
                    .prepare =
                        [&] {
                          load_platform_text(start_simgrid(false), platform.xml);
                          simgrid::s4u::Engine::get_instance()->seal_platform();
                        },
                    .run = [&](std::size_t index, WorkerLink& /*link*/) { return list_links(flows[index]); },
                    .take_result = take_route});
  } catch (const WorkerError& error) {
    const Flow& flow = flows.at(found);
    throw InputError({flow.where,
                      fmt::format(R"({} needs a route from "{}" to "{}", and "{}" has no usable one: {})",
                                  flow.sender, flow.from, flow.to, platform.file, error.last_words()),
                      "add the route, or choose hosts that have one"});
  }
  check_routes(scenario);
}

}  // namespace queuegrid
