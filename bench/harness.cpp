#include "bench/harness.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <iostream>

#include "sim/process/bytes.hpp"
#include "sim/process/temporary_file.hpp"
#include "sim/process/workers.hpp"
#include "validation/files/subprocess.hpp"
#include "validation/run/load.hpp"

namespace queuegrid {

template <class Archive>
void serialize(Archive& archive, Cost& cost) {
  archive(cost.jobs, cost.cpu_seconds, cost.wall_seconds, cost.peak_megabytes);
}

namespace {

Cost cost_of(const Workload& workload) {
  const auto start = std::chrono::steady_clock::now();
  Cost cost{.jobs = workload()};
  cost.wall_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
      cost.cpu_seconds += static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
    }
    cost.peak_megabytes = std::max(cost.peak_megabytes, static_cast<double>(usage.ru_maxrss) * 1024 / 1e6);
  }
  return cost;
}

}  // namespace

Scenario scenario_from(const std::string& toml) {
  TemporaryFile file = TemporaryFile::in_memory();
  file.append(toml);
  return load_scenario(file.path());
}

std::string one_vm(const std::string& arrivals, const std::string& work, const std::string& vm) {
  return fmt::format(
      "[[source]]\nname = 'web'\narrivals = {}\nwork = {}\nto = 'app'\n[[vm]]\nname = 'app'\n{}\n", arrivals,
      work, vm);
}

std::string rate_law(const std::string& name, double rate, double scv) {
  return fmt::format("{{ law = '{}', rate = {}, scv = {} }}", scv == 0 ? "deterministic" : name, rate, scv);
}

std::filesystem::path shared_data() {
  const char* named = std::getenv("QUEUEGRID_SHARED");
  return named != nullptr ? named : "../shared";
}

void run_queuegrid(std::vector<std::string> arguments, const std::string& refusal) {
  arguments.insert(arguments.begin(), QUEUEGRID_PROGRAM);
  const Finished finished = run_program(arguments).value_or(Finished{});
  if (finished.succeeded != refusal.empty() || finished.errors.find(refusal) == std::string::npos) {
    throw RunError(fmt::format("{} did not end as expected: {}", shell_line(arguments), finished.errors));
  }
}

std::vector<Cost> measure(const std::vector<Workload>& workloads, int rounds) {
  std::vector<Cost> best(workloads.size(), {.wall_seconds = never});
  run_in_workers(
      {.count = workloads.size() * rounds,
       .run = [&](std::size_t task,
                  WorkerLink& /*link*/) { return to_bytes(cost_of(workloads[task % workloads.size()])); },
       .take_result =
           [&](std::size_t task, std::string_view bytes) {
             const auto cost = from_bytes<Cost>(bytes);
             Cost& kept = best[task % workloads.size()];
             kept = cost.wall_seconds < kept.wall_seconds ? cost : kept;
           }});
  return best;
}

void Scoreboard::at_least(const std::string& what, double value, double target, const std::string& detail) {
  print(what, value, fmt::format(">= {:g}", target), value >= target, detail);
}

void Scoreboard::at_most(const std::string& what, double value, double target, const std::string& detail) {
  print(what, value, fmt::format("<= {:g}", target), value <= target, detail);
}

void Scoreboard::show(const std::string& what, double value, const std::string& detail) {
  print(what, value, "", true, detail);
}

void Scoreboard::print(const std::string& what, double value, const std::string& target, bool met,
                       const std::string& detail) {
  all_met_ &= met;
  const char* mark = met ? "met" : "MISSED";
  std::cout << fmt::format("{:<60} {:>7.2f}  {:<8} {:<7} {}\n", what, value, target,
                           target.empty() ? "" : mark, detail)
            << std::flush;
}

int guarded(const std::function<int()>& body) {
  try {
    return body();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 3;
  }
}

}  // namespace queuegrid
