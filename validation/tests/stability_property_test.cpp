// What queuegrid says of the stability of small generated networks, against a long run that skips its checks.

#include <map>

#include "model/placement/placement.hpp"
#include "model/read/scenario_reader.hpp"
#include "model/traffic/traffic.hpp"
#include "sim/direct/engine.hpp"
#include "validation/tests/generators.hpp"

namespace queuegrid {
namespace {

std::string any_work(double mean) {
  return one_of<std::string>({fmt::format("{}", mean), fmt::format("{}", mean), exponential(mean),
                              law("erlang", mean, 0.25), law("hyperexponential", mean, 4)});
}

/// The element "s<index>", which is a VM or a balancer in front of one. About one job a second reaches it.
std::string any_stage(int index, int stages) {
  const bool balanced = from_to(0, 2) == 0;
  const int count = balanced ? from_to(2, 3) : one_of<int>({1, 1, 1, 2});
  const int cores = one_of<int>({1, 1, 2});
  std::string keys = fmt::format("count = {}\ncores = {}\ndiscipline = '{}'\n", count, cores,
                                 from_to(0, 2) == 0 ? any_discipline() : "fcfs");
  const bool last = index + 1 == stages;
  if (!last && from_to(0, 2) > 0) {
    keys += fmt::format("waiting_room = {}\n", one_of<int>({0, 0, 1, 4}));
  }
  if (index > 0 || from_to(0, 1) == 0) {
    keys += "work = " + any_work(count * cores * one_of<double>({0.25, 0.5, 0.75, 1, 1.125, 1.5})) + "\n";
  }
  if (from_to(0, 3) == 0) {
    keys += fmt::format("to = {{ s{} = 0.25{} }}", from_to(0, index),
                        last ? "" : fmt::format(", s{} = 0.75", index + 1));
  } else if (!last) {
    keys += fmt::format("to = 's{}'", index + 1);
  }
  const std::string name = fmt::format("s{}", index);
  if (!balanced) {
    return element("vm", name, keys);
  }
  const auto policy = one_of<std::string>(
      {"random", "round-robin", "round-robin", "shortest-queue", "power-of-d", "least-work", "idle-queue"});
  return element("balancer", name, fmt::format("policy = '{}'\nto = '{}v'", policy, name)) +
         element("vm", name + "v", keys);
}

/// Its sources send one job a second in all.
std::string any_network() {
  std::string text;
  const int sources = from_to(1, 2);
  const bool all_periodic = from_to(0, 2) == 0;
  for (int index = 0; index < sources; ++index) {
    const std::string fixed = fmt::format("{}", sources);
    const auto arrivals = all_periodic
                              ? fixed
                              : one_of<std::string>({fixed, exponential(sources), exponential(sources),
                                                     law("ge", sources, 3), law("gamma", sources, 0.5)});
    const std::string work = any_work(one_of<double>({0.125, 0.5, 1, 2.5}));
    text += element("source", fmt::format("c{}", index),
                    fmt::format("to = 's0'\npriority = {}\narrivals = {}\nwork = {}", index, arrivals, work));
  }
  const int stages = from_to(1, 3);
  for (int index = 0; index < stages; ++index) {
    text += any_stage(index, stages);
  }
  return text + measuring(100'000);
}

enum class Course : std::uint8_t { steady, growing, unclear };

/// By the jobs present in each of four parts of one run of 400,000 arrivals. At a load of 1.01 the last part
/// has 3,500 of them, at 1 some hundreds, and at 0.95 some tens.
Course run_for_long(const std::filesystem::path& file) {
  constexpr std::uint64_t arrivals = 400'000;
  constexpr std::uint64_t looks = 100;  // in each part
  Scenario scenario = read_scenario(file);
  place_vms(scenario);
  solve_traffic(scenario);
  Replication replication(scenario, {.index = 12'345, .warm_up = arrivals});
  std::vector<double> means(5);
  std::size_t seen = 0;
  replication.call_at_arrivals(0, arrivals / (4 * looks), [&](double /*now*/) {
    for (const VmCopy& copy : replication.copies().all()) {
      means.at(seen / looks) += static_cast<double>(replication.copies().jobs_at(copy)) / looks;
    }
    ++seen;
  });
  run_directly(replication);
  if (std::ranges::max(means) < 60) {
    return Course::steady;
  }
  const bool rises = std::is_sorted(means.begin(), means.begin() + 4) && means[3] > 3 * means[0];
  return rises && means[3] > 2000 ? Course::growing : Course::unclear;
}

TEST(StabilityProperty, NoSteadySystemIsRefusedAndNoGrowingOnePasses) {
  Bench bench;
  std::map<std::string, int> seen;
  EXPECT_TRUE(holds([&] {
    const std::string text = any_network();
    RC_LOG() << text;
    const Course course = run_for_long(bench.write("long.toml", text));
    const Trial formulas = bench.analyze(text);
    const Trial run = bench.validate(text);
    RC_LOG() << run.table();
    const bool doubted = !formulas.outcome.findings.empty();
    RC_ASSERT(run.outcome.status == Status::ok || run.outcome.status == Status::unstable);
    RC_ASSERT(run.status() != 1);
    if (course == Course::steady) {
      RC_ASSERT(formulas.outcome.status == Status::ok);
      RC_ASSERT(run.outcome.status == Status::ok);
      ++seen[doubted ? "steady by the pilot run" : "steady by proof"];
    } else if (course == Course::growing) {
      RC_ASSERT(formulas.outcome.status == Status::unstable || doubted);
      RC_ASSERT(run.outcome.status == Status::unstable);
      ++seen[doubted ? "growing by the pilot run" : "growing by proof"];
    }
  }));
  // Or the draws would prove little.
  EXPECT_THAT(seen,
              testing::AllOf(testing::SizeIs(4), testing::Each(testing::Pair(testing::_, testing::Ge(3)))));
}

}  // namespace
}  // namespace queuegrid
