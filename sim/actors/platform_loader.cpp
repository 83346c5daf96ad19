#include "sim/actors/platform_loader.hpp"

#include <algorithm>
#include <regex>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>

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
  simgrid::s4u::Engine& engine = start_simgrid(0);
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
  Platform platform{.file = scenario.platform_file->name, .xml = std::move(file.xml)};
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

}  // namespace queuegrid
