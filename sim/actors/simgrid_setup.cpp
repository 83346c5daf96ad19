#include "sim/actors/simgrid_setup.hpp"

#include <xbt/log.h>

#include <csignal>
#include <locale>
#include <simgrid/s4u/Engine.hpp>
#include <vector>

#include "sim/process/temporary_file.hpp"

namespace queuegrid {

simgrid::s4u::Engine& start_simgrid(bool many_actors, const std::vector<std::string>& settings) {
  // SimGrid reads numbers by the locale, which a program that links us may have set.
  std::locale::global(std::locale::classic());
  xbt_log_control_set("root.thres:warning");
  std::vector<std::string> words{
      "queuegrid",
      // SimGrid merges events closer than this many seconds, 1e-9 by default; 0 hangs. Ties are ours to
      // judge.
      "--cfg=surf/precision:1e-100",
      "--cfg=network/model:CM02",
      "--cfg=network/crosstraffic:0",
      "--cfg=network/TCP-gamma:0",
      many_actors ? "--cfg=contexts/stack-size:48" : "--cfg=contexts/stack-size:128",
  };
  // Each guard page is a memory mapping, and Linux allows a process about 65,000. Without guards
  // SimGrid touches every page of a stack, so those are smaller.
  if (many_actors) {
    words.emplace_back("--cfg=contexts/guard-size:0");
  }
  for (const std::string& setting : settings) {
    words.push_back("--cfg=" + setting);
  }
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) {
    arguments.push_back(word.data());
  }
  auto count = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  static auto* const engine = new simgrid::s4u::Engine(&count, arguments.data());
  static_cast<void>(std::signal(SIGINT, SIG_DFL));  // SimGrid's handler would list every actor
  return *engine;
}

void load_platform_text(simgrid::s4u::Engine& engine, const std::string& xml) {
  TemporaryFile file = TemporaryFile::in_memory();
  file.append(R"(<?xml version="1.0"?><!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">)");
  file.append(R"(<platform version="4.1">)" + xml + "</platform>");
  engine.load_platform(file.path());
}

}  // namespace queuegrid
