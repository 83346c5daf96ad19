// Properties of generated scenarios. Extend the generator with every new feature.

#include <rapidcheck.h>

#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

template <class Value>
Value one_of(const std::vector<Value>& choices) {
  return *rc::gen::resize(100, rc::gen::elementOf(choices));
}

int from_to(int low, int high) {
  return *rc::gen::resize(100, rc::gen::inRange(low, high + 1));
}

/// With `lattice`, only multiples of a tenth, so that many events fall together.
std::string any_law(double mean, bool lattice, bool for_arrivals) {
  const std::string constant = fmt::format("'{}s'", mean);
  const std::string empirical = fmt::format("{{ law = 'empirical', file = 'samples.csv', mean = {} }}", mean);
  if (lattice) {
    return one_of<std::string>({constant, constant, empirical});
  }
  const std::string modulated = fmt::format(
      "{{ law = 'mmpp', rates = [{}, {}], generator = [[-1, 1], [1, -1]] }}", 0.5 / mean, 1.5 / mean);
  return one_of<std::string>(
      {constant, empirical, exponential(mean), law("uniform", mean, 0.2), law("erlang", mean, 0.25),
       law("gamma", mean, 2), law("lognormal", mean, 2), law("weibull", mean, 0.5), law("pareto", mean, 0.1),
       law("hyperexponential", mean, 3), law("ge", mean, 3), for_arrivals ? modulated : law("ge", mean, 9)});
}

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

std::string any_scenario() {
  const bool lattice = from_to(0, 2) == 0;
  const bool on_platform = from_to(0, 2) == 0;
  std::string text = fmt::format("{}[run]\njobs = 800\nseed = {}\n",
                                 on_platform ? "platform = 'p.xml'\n" : "", from_to(0, 9999));
  text += any_channel("lte");
  const int vms = from_to(1, 2);
  for (int vm = 0; vm < vms; ++vm) {
    text +=
        fmt::format("[[vm]]\nname = 'v{}'\ncount = {}\ncores = {}\ndiscipline = '{}'\n{}\n{}\n", vm,
                    from_to(1, 3), from_to(1, 3), one_of<std::string>({"fcfs", "ps", "gps", "weighted-pps"}),
                    one_of<std::string>({"", "waiting_room = 0", "waiting_room = 3"}),
                    one_of<std::string>({"", "", "speed = '500Mf'"}));
  }
  for (int index = from_to(1, 4); index > 0; --index) {
    const char* way = on_platform || from_to(0, 2) > 0 ? "" : "\nchannel = 'lte'\nsize = '50kB'";
    const std::string jobs = from_to(0, 15) == 0 ? "file = 'jobs.csv'"
                                                 : fmt::format("arrivals = {}\nwork = {}",
                                                               any_law(0.1 * from_to(2, 9), lattice, true),
                                                               any_law(0.1 * from_to(1, 4), lattice, false));
    text += fmt::format("[[source]]\nname = 's{}'\nto = 'v{}'\nweight = {}\ncount = {}\ndeadline = 0.6\n{}\n",
                        index, from_to(0, vms - 1), from_to(1, 3), one_of<int>({1, 1, 2}), jobs + way);
  }
  return text;
}

bool same_time(double first, double second) {
  return std::abs(first - second) <= 1e-9 * std::abs(first);
}

const char* const trace = "duration,rate (Mbps)\n0.3,8\n0.2,0\n0.5,4\n0.1,16\n0.4,1\n";

template <class Property>
bool holds(const Property& property) {
  // RC_PARAMS in the environment asks for another seed or more cases.
  setenv("RC_PARAMS", "seed=1 max_success=150 noshrink=1", 0);
  return rc::check(property);
}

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

TEST(GeneratedScenarios, GiveTheSameJobLogOnBothEngines) {
  Bench bench;
  bench.write("trace.csv", trace);
  bench.write("samples.csv", "0\n1\n1\n2\n");
  bench.write("jobs.csv", "arrival,work\n0,0.3\n0,0\n0.3,2\n0.4,0.1\n90,1\n");
  bench.write("p.xml",
              "<platform version='4.1'><zone id='z' routing='Full'><host id='a' speed='1Gf' core='9'/>"
              "<host id='b' speed='3Gf' core='9'/></zone></platform>");
  const auto property = [&] {
    const std::string scenario = any_scenario();
    RC_LOG() << scenario;
    const Trial stable = bench.run(scenario, {.simulate = false, .analyze = false});
    RC_PRE(stable.outcome.status != Status::unstable);
    const Trial direct = bench.log(scenario, Engine::direct);
    const Trial simgrid = bench.log(scenario, Engine::simgrid);
    RC_ASSERT(!direct.log.empty());
    const auto at_vms =
        std::ranges::count_if(direct.log, [](const LogRow& row) { return row.element != "lte"; });
    RC_ASSERT(static_cast<std::size_t>(at_vms) ==
              direct.outcome.jobs);  // every measured job was done or lost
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
