// Both engines on generated scenarios. Extend the generator with every new feature.

#include <set>

#include "validation/tests/generators.hpp"

namespace queuegrid {
namespace {

/// With a mean of 4 Mbit/s or more, and outages.
std::string any_channel(const std::string& name) {
  return channel(name, one_of<std::string>({"rate = '8Mbps'", "rate = '8Mbps'\nmean_good = 1\nmean_bad = 0.3",
                                            "trace = 'trace.csv'", "trace = 'trace.csv'\nfit = 3",
                                            "trace = 'trace.csv'\nbin = 0.7\ntimestamps = 'ignore'"}));
}

std::string any_fluid() {
  std::string text =
      fmt::format("[run]\njobs = 800\nseed = {}\n", from_to(0, 9999)) + any_channel("c0") + any_channel("c1");
  for (int index = from_to(1, 3); index > 0; --index) {
    text += device(fmt::format("d{}", index), fmt::format("c{}", from_to(0, 1)), 0.5 * from_to(1, 3));
  }
  return text + cloud(from_to(2, 8));
}

/// A balancer "b" before the VMs, and a tier "t" before that.
std::string any_front(int vms, bool lattice) {
  // Work that differs by a rounding can tip a choice, and a lattice is full of such ties.
  const auto policy = one_of<std::string>({"random", "round-robin", "shortest-queue", "power-of-d",
                                           "idle-queue", lattice ? "random" : "least-work"});
  return element("balancer", "b",
                 fmt::format("policy = '{}'\nto = {}\n{}", policy, vms > 1 ? "['v0', 'v1']" : "'v0'",
                             one_of<std::string>({"", "", "stale = 0.7", "work = 0.01",
                                                  "weights = 'capacity'", "replicas = 1"}))) +
         element("scheduler", "t",
                 fmt::format(
                     "structure = '{}'\nnodes = 4\ntopology = '{}'\nfanout = [2, 2]\nvirtual_servers = 4\n"
                     "update_rate = 1\ntask_size = 5e6\n{}",
                     one_of<std::string>({"centralized", "full-table", "partial-table", "hierarchical"}),
                     one_of<std::string>({"ring", "chordal", "complete"}),
                     one_of<std::string>({"", "to = 'b'"})));
}

std::string any_elements(bool lattice, const char* way) {
  std::string text = fmt::format("[run]\njobs = 800\nseed = {}\n", from_to(0, 9999)) + any_channel("lte");
  const int vms = from_to(1, 2);
  const bool network = from_to(0, 1) == 0;
  for (int vm = 0; vm < vms; ++vm) {
    text += fmt::format("[[vm]]\nname = 'v{}'\ncount = {}\ncores = {}\ndiscipline = '{}'\n{}\n{}\n{}\n", vm,
                        from_to(1, 3), from_to(1, 3), any_discipline(),
                        one_of<std::string>({"", "waiting_room = 0", "waiting_room = 3"}),
                        one_of<std::string>({"", "", "speed = '500Mf'"}),
                        network ? one_of<std::string>({"", "to = { v0 = 0.3 }", "to = { b = 0.2 }"}) : "");
  }
  text += network ? any_front(vms, lattice) : "";
  for (int index = from_to(1, 4); index > 0; --index) {
    const std::string jobs = from_to(0, 15) == 0 ? "file = 'jobs.csv'"
                                                 : fmt::format("arrivals = {}\nwork = {}",
                                                               any_law(0.1 * from_to(2, 9), lattice, true),
                                                               any_law(0.1 * from_to(1, 4), lattice, false));
    const std::string vm = fmt::format("v{}", from_to(0, vms - 1));
    text += fmt::format(
        "[[source]]\nname = 's{}'\nto = '{}'\nweight = {}\npriority = {}\ncount = {}\n{}\n{}\n{}\n", index,
        network ? one_of<std::string>({vm, "b", "b", "t"}) : vm, from_to(1, 3), from_to(0, 2),
        one_of<int>({1, 1, 2}),
        one_of<std::string>({"", "deadline = 0.6", lattice ? "deadline = 0.6" : "deadline = 1.5"}), jobs,
        from_to(0, 2) == 0 ? way : "");
  }
  return text;
}

std::string any_scenario() {
  const bool lattice = from_to(0, 2) == 0;
  return from_to(0, 2) == 0 ? "platform = 'p.xml'\n" + any_elements(lattice, "")
                            : any_elements(lattice, "channel = 'lte'\nsize = '50kB'");
}

bool same_time(double first, double second) {
  return std::abs(first - second) <= 1e-9 * std::abs(first);
}

const char* const trace = "duration,rate (Mbps)\n0.3,8\n0.2,0\n0.5,4\n0.1,16\n0.4,1\n";

TEST(GeneratedScenarios, GiveTheSameBacklogsOnBothEngines) {
  Bench bench;
  bench.write("trace.csv", trace);
  EXPECT_TRUE(holds([&] {
    const std::string scenario = any_fluid();
    RC_LOG() << scenario;
    const Trial direct = bench.run(scenario, {.analyze = false, .simulation = {.engine = Engine::direct}});
    RC_PRE(direct.outcome.status != Status::unstable);
    const Trial simgrid = bench.log(scenario, Engine::simgrid);
    for (const MetricOutcome& metric : direct.outcome.metrics) {
      RC_LOG() << metric.metric.name << " ";
      RC_ASSERT(same_time(direct.value(metric.metric.name), simgrid.value(metric.metric.name)));
    }
  }));
}

void write_inputs(const Bench& bench) {
  bench.write("trace.csv", trace);
  bench.write("samples.csv", "0\n1\n1\n2\n");
  bench.write("jobs.csv", "arrival,work\n0,0.3\n0,0\n0.3,2\n0.4,0.1\n90,1\n");
}

/// A few combinations are refused, such as replicas behind a channel, and some may have no steady state.
bool can_run(Bench& bench, const std::string& scenario) {
  const Outcome outcome = bench.run(scenario, {.simulate = false, .analyze = false}).outcome;
  return outcome.status != Status::unstable && outcome.findings.empty() &&
         outcome.reason.find("has nothing to carry") == std::string::npos;
}

// The run fails if a job goes missing, or SimGrid ends an Exec anywhere but where our own sharing does.
TEST(GeneratedScenarios, KeepTrackOfJobsOnCrowdedFailingHardware) {
  Bench bench;
  write_inputs(bench);
  bench.write("speed.txt", "0 0.5\n1.3 2\n2 0\n2.25 1\nPERIODICITY 5\n");
  bench.write("state.txt", "3 0\n4.5 1\nPERIODICITY 7\n");
  std::string parts;
  for (const char* host :
       {"'a' core='2' speed_file='speed.txt'", "'b' core='2' state_file='state.txt'", "'c' core='3'"}) {
    parts += fmt::format("<host id={} speed='1Gf'/>", host);
  }
  for (const char* host : {"d", "e", "f", "g"}) {
    parts += fmt::format("<host id='{}' speed='2Gf'/>", host);
  }
  parts +=
      "<link id='even' bandwidth='1MBps' latency='10ms'/><link id='odd' bandwidth='2MBps' "
      "state_file='state.txt'/>";
  for (char from = 'a'; from < 'g'; ++from) {
    for (char to = from + 1; to <= 'g'; ++to) {
      parts += fmt::format("<route src='{}' dst='{}'><link_ctn id='{}'/></route>", from, to,
                           to % 2 == 0 ? "even" : "odd");
    }
  }
  const std::string platform = bench.zone(parts);
  EXPECT_TRUE(holds([&] {
    const std::string scenario = platform + any_elements(from_to(0, 2) == 0, "size = '50kB'");
    RC_LOG() << scenario;
    RC_PRE(can_run(bench, scenario));
    const Trial trial = bench.run(scenario, {.analyze = false});
    RC_ASSERT(trial.outcome.reason.empty());
  }));
}

TEST(GeneratedScenarios, GiveTheSameJobLogOnBothEngines) {
  Bench bench;
  write_inputs(bench);
  std::string hosts;
  for (char name = 'a'; name <= 'g'; ++name) {
    hosts += fmt::format("<host id='{}' speed='{}Gf' core='9'/>", name, name % 2 == 0 ? 3 : 1);
  }
  bench.zone(hosts);
  const auto property = [&] {
    const std::string scenario = any_scenario();
    RC_LOG() << scenario;
    RC_PRE(can_run(bench, scenario));
    const Trial direct = bench.log(scenario, Engine::direct);
    const Trial simgrid = bench.log(scenario, Engine::simgrid);
    RC_ASSERT(!direct.log.empty());
    std::set<std::pair<int, int>> jobs;
    for (const LogRow& row : direct.log) {
      jobs.emplace(row.replication, row.job);
    }
    // Every measured job was done or lost, but for those that the end of a job list cut off.
    RC_ASSERT(jobs.size() == direct.outcome.jobs || scenario.find("jobs.csv") != std::string::npos);
    RC_ASSERT(direct.log.size() == simgrid.log.size());
    for (std::size_t row = 0; row < direct.log.size(); ++row) {
      const LogRow& one = direct.log[row];
      const LogRow& other = simgrid.log[row];
      const bool same = one.job == other.job && one.source == other.source && one.element == other.element &&
                        one.outcome == other.outcome && same_time(one.arrival, other.arrival) &&
                        same_time(one.start, other.start) && same_time(one.end, other.end);
      if (!same) {
        RC_FAIL(fmt::format("row {}: {} {} {} {} against {} {} {} {}", row, one.source, one.arrival,
                            one.start, one.end, other.source, other.arrival, other.start, other.end));
      }
    }
  };
  EXPECT_TRUE(holds(property));
}

}  // namespace
}  // namespace queuegrid
