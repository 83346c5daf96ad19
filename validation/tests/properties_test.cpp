// Laws that every queue keeps, on generated cases with a fixed seed.

#include <numeric>

#include "analytic/formulas/batch_chain.hpp"
#include "analytic/formulas/fluid_queue.hpp"
#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/ge_phase_type.hpp"
#include "analytic/formulas/mmn.hpp"
#include "validation/run/load.hpp"
#include "validation/tests/generators.hpp"

namespace queuegrid {
namespace {

/// To rounding.
bool same(double first, double second) {
  return std::abs(first - second) <= 1e-9 * std::max(std::abs(first), std::abs(second));
}

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Two sources, "a" and "b", with lists of jobs. Times are multiples of a tenth, so that events fall
/// together.
struct Lists {
  std::string sources;
  double jobs = 0;
  double work = 0;
  double end_on_one_core = 0;  ///< by Lindley's recursion
};

Lists any_lists(Bench& bench) {
  Lists lists{.jobs = static_cast<double>(from_to(2, 60))};
  std::array<std::string, 2> rows;
  int time = 0;
  for (int job = 0; job < lists.jobs; ++job) {
    time += from_to(0, 12);
    const double work = from_to(1, 20) / 10.0;
    rows.at(job < 2 ? job : from_to(0, 1)) += fmt::format("{},{}\n", time / 10.0, work);
    lists.work += work;
    lists.end_on_one_core = std::max(lists.end_on_one_core, time / 10.0) + work;
  }
  lists.sources = bench.listed("a", rows[0], "to = 'app'\nweight = 3\npriority = 1\ndeadline = 2") +
                  bench.listed("b", rows[1], "to = 'app'");
  RC_LOG() << rows[0] << "and\n" << rows[1];
  return lists;
}

std::string any_vm(int cores, const std::string& keys = "") {
  const std::string text =
      app(fmt::format("cores = {}\ndiscipline = '{}'\n{}", cores, any_discipline(), keys));
  RC_LOG() << text;
  return text;
}

TEST(Properties, LittlesLawHoldsInEveryRunFromEmptyToEmpty) {
  Bench bench;
  EXPECT_TRUE(holds([&] {
    const Lists lists = any_lists(bench);
    const Trial run = bench.log(
        lists.sources + any_vm(from_to(1, 3), one_of<std::string>({"", "waiting_room = 2", "count = 2"})),
        Engine::direct);
    RC_PRE(run.value("app.a.throughput") > 0);
    for (const std::string part : {"app.", "app.a."}) {
      RC_ASSERT(
          same(run.value(part + "jobs"), run.value(part + "throughput") * run.value(part + "response_time")));
      RC_ASSERT(same(1 + run.value(part + "waiting_jobs"),
                     1 + run.value(part + "throughput") * run.value(part + "waiting_time")));
    }
  }));
}

TEST(Properties, EveryJobIsDoneOrLostJustOnce) {
  Bench bench;
  EXPECT_TRUE(holds([&] {
    const Lists lists = any_lists(bench);
    const Trial run =
        bench.log(lists.sources + any_vm(from_to(1, 3), fmt::format("waiting_room = {}", from_to(0, 3))),
                  Engine::direct);
    RC_ASSERT(static_cast<double>(run.log.size()) == lists.jobs);
    const double end = std::ranges::max(run.column(&LogRow::end));
    RC_ASSERT(same(run.value("app.throughput") * end + run.value("app.blocking") * lists.jobs, lists.jobs));
  }));
}

TEST(Properties, EveryDisciplineDoesAllTheWorkAndNeverIdles) {
  Bench bench;
  EXPECT_TRUE(holds([&] {
    const Lists lists = any_lists(bench);
    const int cores = from_to(1, 3);
    const Trial run =
        bench.log(lists.sources + any_vm(cores), from_to(0, 9) == 0 ? Engine::simgrid : Engine::direct);
    const double end = std::ranges::max(run.column(&LogRow::end));
    RC_ASSERT(same(run.value("app.utilization") * cores * end, lists.work));
    RC_ASSERT(cores > 1 || same(end, lists.end_on_one_core));
  }));
}

TEST(Properties, MoreCoresOrSpeedDelayNoJobUnderFcfsOrSharing) {
  Bench bench;
  EXPECT_TRUE(holds([&] {
    const std::string start = any_lists(bench).sources + app(one_of<std::string>({"", "discipline = 'ps'"}));
    const int cores = from_to(1, 3);
    const Trial less = bench.log(start + fmt::format("cores = {}", cores), Engine::direct);
    const Trial more = bench.log(
        start + fmt::format("cores = {}\nspeed = '{}Mf'", cores + from_to(0, 1), from_to(1000, 1500)),
        Engine::direct);
    for (std::size_t job = 0; job < less.log.size(); ++job) {
      RC_ASSERT(more.log.at(job).end <= less.log[job].end + 1e-9);
    }
  }));
}

TEST(Properties, AnExactNumberOfJobsKeepsLittlesLawWithSimulatedTimesAndNoShareIsAboveOne) {
  Bench bench;
  int compared = 0;
  EXPECT_TRUE(holds([&] {
    const int cores = from_to(1, 3);
    const double load = from_to(1, 8) / 10.0;
    const std::string arrivals = from_to(0, 1) == 0 ? exponential(2 / load) : any_law(2 / load, false, true);
    const std::string work = from_to(0, 1) == 0 ? exponential(1) : any_law(1, false, false);
    RC_LOG() << arrivals << work;
    bench.write("samples.csv", "0\n1\n1\n2\n");
    const Trial run = bench.validate(
        measuring(60'000) + source("a", arrivals, work, "weight = 2\npriority = 1") +
        source("b", arrivals, work) + any_vm(cores, one_of<std::string>({"", "waiting_room = 3"})));
    // A formula gets its own times from its jobs by this very law, so only the simulation's can test it.
    const Estimate time = run.estimate("app.response_time");
    const Estimate rate = run.estimate("app.throughput");
    for (const Check& check : run.metric("app.jobs").checks) {
      if (check.prediction.kind == Kind::exact && time.trust == Trust::firm) {
        // Two half-widths are four standard errors.
        const double reach =
            2 * (time.half_width.value() * rate.value + rate.half_width.value() * time.value);
        RC_ASSERT(std::abs(check.prediction.value.value() - rate.value * time.value) <= reach);
        ++compared;
      }
    }
    for (const MetricOutcome& metric : run.outcome.metrics) {
      for (const Check& check : metric.checks) {
        const double value = check.prediction.value.value_or(0);
        RC_ASSERT(value >= 0 && (value <= 1 + 1e-12 || !traits_of(metric.metric.quantity).is_share()));
      }
    }
  }));
  EXPECT_GE(compared, 20);
}

/// An irreducible chain with rates from 0 to 9 Mbit/s.
ModulatedRate any_chain() {
  const std::size_t states = from_to(2, 6);
  std::vector<double> rates(states);
  Generator generator(states, rates);
  for (std::size_t from = 0; from < states; ++from) {
    rates[from] = 1e6 * from_to(from == 0 ? 1 : 0, 9);
    for (std::size_t to = 0; to < states; ++to) {
      generator[from][to] = to == from ? 0 : from_to(to == (from + 1) % states ? 1 : 0, 30) / 10.0;
    }
    generator[from][from] = -sum_of(generator[from]);
  }
  return modulate(rates, generator);
}

// Each sum has parts that are computed apart, so no normalising makes it hold.
TEST(Properties, ProbabilitiesSumToOne) {
  EXPECT_TRUE(holds([] {
    const std::size_t servers = from_to(1, 2000);
    const MmnSolution mmn = solve_mmn({static_cast<double>(servers) * from_to(1, 99) / 100, 1, servers});
    double below = 0;
    for (std::size_t jobs = 0; jobs < servers; ++jobs) {
      below += state_probability(mmn, jobs);
    }
    RC_ASSERT(same(
        below + state_probability(mmn, servers) / (1 - mmn.queue.arrival_rate / static_cast<double>(servers)),
        1));

    // An offered task is lost, or finds some number of others. By Little's law, the accepted ones keep the
    // servers busy.
    const BatchQueue queue{from_to(1, 80) / 10.0,
                           from_to(1, 10) / 10.0,
                           {LawKind::erlang, 1, 0.5},
                           static_cast<std::size_t>(from_to(1, 5)),
                           from_to(0, 9)};
    for (const auto& solution : {solve_ge_exponential(queue), solve_ge_phase_type(queue)}) {
      RC_ASSERT(same(sum_of(solution->found) + solution->means.blocking, 1));
      RC_ASSERT(same(solution->means.jobs - solution->means.waiting_jobs,
                     queue.arrival_rate * sum_of(solution->found)));
    }
    RC_ASSERT(same(sum_of(solve_batch_chain(queue)->found) + solve_batch_chain(queue)->means.blocking, 1));

    // What leaves a buffer, at the channel's rate or else at the input's, is what enters it.
    const ModulatedRate chain = any_chain();
    const double input = chain.mean_rate * from_to(1, 95) / 100;
    const FluidQueueSolution fluid = solve_fluid_queue(chain, input);
    RC_ASSERT(same(
        std::inner_product(chain.rates.begin(), chain.rates.end(), fluid.backlogged_in.begin(), 0.0) / input +
            (1 - fluid.backlogged),
        1));
  }));
}

TEST(Properties, MoreCapacityNeverRaisesAnExactDelayOrLoss) {
  Bench bench;
  EXPECT_TRUE(holds([&] {
    const std::string jobs =
        source("a", law("ge", 1, from_to(1, 5)), law("erlang", from_to(1, 50) / 10.0, 1.0 / from_to(1, 3)));
    const auto exact = [&](const char* metric, int cores, int room) {
      const Prediction first =
          bench.analyze(jobs + app(fmt::format("cores = {}\nwaiting_room = {}", cores, room)))
              .metric(metric)
              .checks.at(0)
              .prediction;
      RC_ASSERT(first.kind == Kind::exact);
      return first.value.value();
    };
    const int cores = from_to(1, 4);
    const int room = from_to(1, 8);
    RC_ASSERT(exact("app.blocking", cores + 1, room) < exact("app.blocking", cores, room));
    RC_ASSERT(exact("app.blocking", cores, room + 1) < exact("app.blocking", cores, room));
    RC_ASSERT(exact("app.response_time", cores + 1, room) < exact("app.response_time", cores, room));
  }));
}

TEST(Properties, MoreCapacityNeverRaisesTheBacklogOnATraceOrItsChain) {
  Bench bench;
  EXPECT_TRUE(holds([&] {
    std::string rows = "rate (Mbps)\n30\n";
    for (int row = from_to(1, 20); row > 0; --row) {
      rows += fmt::format("{}\n", from_to(0, 9));
    }
    RC_LOG() << rows;
    bench.write("trace.csv", rows);
    const std::string way = channel("c", "trace = 'trace.csv'\nstates = 4") + device("d", "c", 1.3);
    const double capacity = from_to(15, 60) / 10.0;
    const Trial less = bench.validate(way + cloud(capacity));
    const Trial more = bench.validate(way + cloud(capacity + from_to(1, 20) / 10.0));
    RC_ASSERT(more.value("cloud.backlog") <= less.value("cloud.backlog"));
    RC_ASSERT(more.predicted("cloud.backlog", "fluid-tandem") <=
              less.predicted("cloud.backlog", "fluid-tandem"));
  }));
}

}  // namespace
}  // namespace queuegrid
