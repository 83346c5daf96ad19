// Speed and memory, as ratios between workloads of one run. With arguments, only the parts that they name.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>

#include "analytic/formulas/mmn.hpp"
#include "bench/baselines.hpp"
#include "bench/harness.hpp"
#include "sim/process/temporary_file.hpp"
#include "validation/run/replay.hpp"

namespace queuegrid {
namespace {

std::string mmn(std::size_t cores, std::size_t copies = 1) {
  return one_vm(rate_law("exponential", 0.9 * static_cast<double>(cores * copies)),
                rate_law("exponential", 1), fmt::format("cores = {}\ncount = {}", cores, copies));
}

/// A whole simulation with all its statistics, from the scenario's text to the estimates.
Workload ours(const std::string& text, Engine engine, double jobs, std::size_t workers = 1) {
  return [=] {
    Scenario scenario = scenario_from(text);
    scenario.run.jobs = static_cast<std::uint64_t>(jobs);
    return static_cast<double>(simulate(scenario, list_metrics(scenario), {engine, workers}).simulated_jobs);
  };
}

/// Fails unless the baseline really simulates the queue.
Workload baseline(double (*run)(BaselineQueue), std::size_t servers, double jobs) {
  return [=] {
    const double exact = solve_mmn({0.9 * static_cast<double>(servers), 1, servers}).response_time;
    if (std::abs(run({servers, static_cast<std::size_t>(jobs)}) / exact - 1) > 0.15) {
      throw RunError("a baseline's mean response time is wrong");
    }
    return jobs;
  };
}

std::string rates(const Cost& first, const Cost& second) {
  return fmt::format("{:.3g} and {:.3g} million jobs per CPU-second", 1e-6 / first.per_job(),
                     1e-6 / second.per_job());
}

void simgrid_speed(Scoreboard& board) {
  for (const std::size_t cores : {1, 16}) {
    const auto costs =
        measure({ours(mmn(cores), Engine::simgrid, 5e5), baseline(run_minimal_simgrid, cores, 5e5)});
    board.at_least(fmt::format("simgrid: speed over minimal actors, M/M/{}", cores),
                   costs[1].per_job() / costs[0].per_job(), 0.8, rates(costs[0], costs[1]));
  }
  const auto costs = measure({ours(mmn(1000), Engine::simgrid, 5e5), ours(mmn(16), Engine::simgrid, 5e5)});
  board.at_most("simgrid: cost of a job, 1,000 cores over 16", costs[0].per_job() / costs[1].per_job(), 4,
                rates(costs[0], costs[1]));
}

void direct_speed(Scoreboard& board) {
  for (const std::size_t cores : {1, 16}) {
    const auto costs = measure({ours(mmn(cores), Engine::direct, 1e7), baseline(run_heap_loop, cores, 1e7),
                                baseline(run_ns3, cores, 2e6), baseline(run_ns3_in_ticks, cores, 2e6)});
    board.at_least(fmt::format("direct: speed over a heap loop, M/M/{}", cores),
                   costs[1].per_job() / costs[0].per_job(), 0.6, rates(costs[0], costs[1]));
    board.at_least(fmt::format("direct: speed over ns-3, M/M/{}", cores),
                   costs[2].per_job() / costs[0].per_job(), 4, rates(costs[0], costs[2]));
    board.show(fmt::format("direct: speed over ns-3 tuned to whole ticks, M/M/{}", cores),
               costs[3].per_job() / costs[0].per_job(), rates(costs[0], costs[3]));
  }
}

void direct_scaling(Scoreboard& board) {
  const auto copies = measure({ours(mmn(1, 1000), Engine::direct, 1e7), ours(mmn(1), Engine::direct, 1e7)});
  board.at_most("direct: cost of a job, 1,000 VMs over 1", copies[0].per_job() / copies[1].per_job(), 5,
                rates(copies[0], copies[1]));
  // At load 1.5 the room stays nearly full, and two jobs in three get in.
  const auto sharing = [](int jobs) {
    return ours(one_vm(rate_law("exponential", 1.5), rate_law("exponential", 1),
                       fmt::format("discipline = 'ps'\nwaiting_room = {}", jobs + 1)),
                Engine::direct, 1e7);
  };
  const auto shared = measure({sharing(1000), sharing(10)});
  board.at_most("direct: cost of a job, 1,000 sharing a core over 10",
                shared[0].per_job() / shared[1].per_job(), 3, rates(shared[0], shared[1]));
}

/// The program itself, so that its libraries count too.
Workload command(const std::string& text, Engine engine, double jobs) {
  return [=] {
    TemporaryFile file = TemporaryFile::in_memory();
    file.append(text);
    run_queuegrid({"validate", file.path(), fmt::format("--engine={}", name_of(engine)),
                   fmt::format("--jobs={}", jobs)});
    return jobs;
  };
}

void memory(Scoreboard& board) {
  for (const Engine engine : {Engine::simgrid, Engine::direct}) {
    const auto costs = measure({command(mmn(1), engine, 1e7), command(mmn(1), engine, 1e5)}, 1);
    board.at_most(fmt::format("{}: peak memory, 1e7 jobs over 1e5", name_of(engine)),
                  costs[0].peak_megabytes / costs[1].peak_megabytes, 1.1);
    board.at_most(fmt::format("{}: peak memory at 1e7 jobs, MB", name_of(engine)), costs[0].peak_megabytes,
                  100);
  }
}

void workers(Scoreboard& board) {
  for (const auto& [engine, jobs] : {std::pair(Engine::simgrid, 5e5), std::pair(Engine::direct, 3e7)}) {
    const auto costs = measure({ours(mmn(1), engine, jobs, 1), ours(mmn(1), engine, jobs, 2)});
    board.at_least(fmt::format("{}: speed of two workers over one", name_of(engine)),
                   costs[0].wall_seconds / costs[1].wall_seconds, 1.7,
                   fmt::format("{:.2f} s and {:.2f} s", costs[1].wall_seconds, costs[0].wall_seconds));
  }
}

std::string farm(const char* policy, int count) {
  return fmt::format(
      "[[source]]\nname = 'web'\nto = 'front'\narrivals = {}\nwork = {}\n[[balancer]]\nname = 'front'\nto = "
      "'app'\n"
      "policy = '{}'\n[[vm]]\nname = 'app'\ncount = {}\n",
      rate_law("exponential", 0.7 * count), rate_law("exponential", 1), policy, count);
}

void balancers(Scoreboard& board) {
  for (const auto& [engine, jobs] : {std::pair(Engine::simgrid, 4e5), std::pair(Engine::direct, 1e7)}) {
    const auto costs = measure(
        {ours(farm("power-of-d", 10'000), engine, jobs), ours(farm("power-of-d", 10), engine, jobs)}, 2);
    board.at_most(fmt::format("{}: cost of a job, power-of-d over 10,000 VMs and 10", name_of(engine)),
                  costs[0].per_job() / costs[1].per_job(), 15, rates(costs[0], costs[1]));
    board.at_most(fmt::format("{}: peak memory with 10,000 VMs, MB", name_of(engine)),
                  costs[0].peak_megabytes, 2000);
  }
  // A scan of every VM would take some hundred times as long as two samples.
  const auto costs = measure({ours(farm("shortest-queue", 10'000), Engine::direct, 5e6),
                              ours(farm("power-of-d", 10'000), Engine::direct, 5e6)},
                             2);
  board.at_most("direct: cost of a job on 10,000 VMs, shortest-queue over power-of-d",
                costs[0].per_job() / costs[1].per_job(), 2, rates(costs[0], costs[1]));
}

/// The paper's parameters, with 500,000 requests a second in all.
std::string tier(const std::string& structure, double clients) {
  return fmt::format(
      "[[source]]\nname = 'clients'\nto = 'tier'\ncount = {}\narrivals = {}\n[[scheduler]]\nname = "
      "'tier'\nstructure = {}\n"
      "virtual_servers = 4096\nupdate_rate = 5\nspeed = '4Gf'\n",
      clients, rate_law("exponential", 5e5 / clients), structure);
}

void schedulers(Scoreboard& board) {
  const auto to_five_percent = [](const std::string& text) -> Workload {
    return [text] {
      Scenario scenario = scenario_from(text);
      scenario.run.precision = 0.05;
      const Estimates estimates = simulate(scenario, list_metrics(scenario));
      if (const Estimate time = estimates.metrics[0].value_or(Estimate{});
          time.trust != Trust::firm || time.half_width > 0.05 * time.value) {
        throw RunError("a tier did not reach 5%");
      }
      return static_cast<double>(estimates.simulated_jobs);
    };
  };
  const std::string tree = "'hierarchical'\nfanout = [4, 4, 4, 4]\ntask_size = 1";
  const std::string wide = "\nnodes = 1024\ntask_size = 100";
  for (const auto& [name, structure] : std::vector<std::pair<std::string, std::string>>{
           {"341-node tree", tree},
           {"1,024-node full table", "'full-table'" + wide},
           {"1,024-node ring", "'partial-table'\ntopology = 'ring'" + wide},
           {"1,024-node chordal ring", "'partial-table'\ntopology = 'chordal'" + wide},
           {"1,024-node complete graph", "'partial-table'\ntopology = 'complete'" + wide}}) {
    board.at_most("simgrid: seconds to 5% precision, " + name,
                  measure({to_five_percent(tier(structure, 10'000))}, 1)[0].wall_seconds, 60);
  }
  const auto costs =
      measure({ours(tier(tree, 1e7), Engine::simgrid, 3e4), ours(tier(tree, 10), Engine::simgrid, 3e4)}, 3);
  board.at_most("simgrid: cost of a request, 10,000,000 clients over 10",
                costs[0].per_job() / costs[1].per_job(), 1.2, rates(costs[0], costs[1]));
}

void replays(Scoreboard& board) {
  const std::string folder = (shared_data() / "data/ucc-lte").string();
  if (!std::filesystem::exists(folder)) {
    std::cout << "replay: skipped, since the LTE traces are not in " << folder << '\n';
    return;
  }
  for (const auto& [engine, limit] : {std::pair(Engine::simgrid, 15.0), std::pair(Engine::direct, 3.0)}) {
    const StudyOptions options{
        .overrides = {{"device.rate", "2Mbps", "--rate"}, {"cloud.capacity", "3Mbps", "--capacity"}},
        .simulation = {engine},
        .halves = true};
    const Cost cost = measure({[&] {
                                return static_cast<double>(std::ranges::count(
                                    find_traces({folder}), Status::ok,
                                    [&](const std::string& trace) { return replay(trace, options).status; }));
                              }},
                              3)
                          .front();
    board.at_most(fmt::format("{}: seconds to replay the LTE traces", name_of(engine)), cost.wall_seconds,
                  limit, fmt::format("{} stable ones", cost.jobs));
  }
}

int run(const std::vector<std::string>& wanted) {
  Scoreboard board;
  for (const auto& [name, part] : {std::pair("simgrid", &simgrid_speed), std::pair("direct", &direct_speed),
                                   std::pair("scaling", &direct_scaling), std::pair("memory", &memory),
                                   std::pair("workers", &workers), std::pair("balancers", &balancers),
                                   std::pair("schedulers", &schedulers), std::pair("replay", &replays)}) {
    if (wanted.empty() || std::ranges::find(wanted, name) != wanted.end()) {
      part(board);
    }
  }
  return board.exit_status();
}

}  // namespace
}  // namespace queuegrid

int main(int count, char** words) {
  return queuegrid::guarded([&] { return queuegrid::run({words + 1, words + count}); });
}
