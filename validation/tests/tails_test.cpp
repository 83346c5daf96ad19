// Percentiles and states: exact formulas against closed forms, and the simulation against both.

#include <fmt/ranges.h>

#include <cmath>

#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

class Tails : public testing::Test, public Bench {
 protected:
  static double exact(const Trial& trial, const std::string& name) {
    const Prediction& best = trial.metric(name).checks.at(0).prediction;
    EXPECT_EQ(best.kind, Kind::exact) << name << " " << best.method;
    return best.value.value();
  }

  static bool has_exact(const Trial& trial, const std::string& name) {
    return std::ranges::any_of(trial.metric(name).checks,
                               [](const Check& check) { return check.prediction.kind == Kind::exact; });
  }

  /// The metrics have exact formulas, which a run that is good to 5% does not contradict.
  void expect_simulated(const std::string& scenario, const std::vector<std::string>& names) {
    const Trial trial = validate(
        fmt::format("[run]\nprecision = '2%'\nwatch = ['{}']\n", fmt::join(names, "', '")) + scenario);
    for (const std::string& name : names) {
      EXPECT_THAT(trial.value(name), close_to(exact(trial, name), 0.05)) << name << trial.table();
    }
    EXPECT_EQ(trial.status(), 0) << trial.table();
  }
};

const std::string half_loaded = source("web", exponential(2), exponential(1)) + app();

TEST_F(Tails, Mm1HasAnyPercentileItsStatesAndItsWorkloadOnBothEngines) {
  const std::vector<std::pair<std::string, double>> truths{{"web.response_time_p90", 2 * std::log(10)},
                                                           {"web.response_time_p99_9", 2 * std::log(1000)},
                                                           {"app.waiting_time_p90", 2 * std::log(5)},
                                                           {"app.workload_p90", 2 * std::log(5)},
                                                           {"app.state_0", 0.5},
                                                           {"app.state_3", 0.0625}};
  for (const Engine engine : both_engines) {
    const Trial trial = validate(
        measuring(3e5) + "percentiles = [90, 99.9]\nstates = 3\nwatch = 'app.workload_p90'\n" + half_loaded,
        engine);
    for (const auto& [name, truth] : truths) {
      EXPECT_THAT(exact(trial, name), close_to(truth, 1e-6)) << name;
      EXPECT_NEAR(trial.value(name), truth, 2 * trial.estimate(name).half_width.value()) << name;
      EXPECT_LT(trial.estimate(name).half_width.value(), 0.1 * truth) << name;
    }
  }
}

TEST_F(Tails, AskingForStatesChangesNoOtherValue) {
  const Trial plain = validate(measuring(2e4) + half_loaded);
  const Trial asked = validate(measuring(2e4) + "states = 60\n" + half_loaded);
  double total = 0;
  double mean = 0;
  for (int jobs = 0; jobs <= 60; ++jobs) {
    total += asked.value(fmt::format("app.state_{}", jobs));
    mean += jobs * asked.value(fmt::format("app.state_{}", jobs));
  }
  EXPECT_NEAR(total, 1, 1e-9);
  EXPECT_THAT(mean, close_to(plain.value("app.jobs"), 1e-9));
  EXPECT_EQ(asked.value("web.response_time"), plain.value("web.response_time"));
}

TEST_F(Tails, AStateOfSeveralCopiesIsTheMeanOfTheirs) {
  const Trial trial = validate(measuring(2e5) + "states = 1\n" + poisson("web", 2, "to = 'front'") +
                               element("balancer", "front", "to = 'app'\npolicy = 'random'") +
                               app("count = 4\nwork = " + exponential(1)));
  EXPECT_THAT(exact(trial, "app.state_1"), close_to(0.25, 1e-9));
  EXPECT_THAT(trial.value("app.state_1"), close_to(0.25, 0.02));
}

TEST_F(Tails, Md1FollowsErlangsSum) {
  const Trial trial =
      analyze("[run]\npercentiles = [70, 99.9]\n" + source("web", exponential(2), "1") + app());
  for (const auto& [name, level] :
       {std::pair("p70", 0.7), std::pair("p95", 0.95), std::pair("p99_9", 0.999)}) {
    const double wait = exact(trial, fmt::format("app.waiting_time_{}", name));
    double share = 0;
    for (int k = 0; k <= wait; ++k) {
      share += 0.5 * std::pow(0.5 * (k - wait), k) / std::tgamma(k + 1) * std::exp(0.5 * (wait - k));
    }
    EXPECT_THAT(1 - share, close_to(1 - level, 1e-6)) << name;
  }
}

TEST_F(Tails, ErlangGapsGiveAnExponentialResponseTime) {
  // At load 1/2 the root of s = 1 / (2 - s)^2 is (3 - sqrt 5) / 2.
  const double rate = 1 - (3 - std::sqrt(5)) / 2;
  const Trial trial = analyze("[run]\npercentiles = 99.9999\nstates = 0\n" +
                              source("web", law("erlang", 2, 0.5), exponential(1)) + app());
  EXPECT_THAT(exact(trial, "web.response_time"), close_to(1 / rate, 1e-9));
  EXPECT_THAT(exact(trial, "web.response_time_p99_9999"), close_to(std::log(1e6) / rate, 1e-6));
  EXPECT_THAT(exact(trial, "app.state_0"), close_to(0.5, 1e-9));
}

TEST_F(Tails, Mg1StatesFollowFromTheTransformOfTheWork) {
  const Trial trial =
      analyze("[run]\nstates = 1\n" + source("web", exponential(2), law("gamma", 1, 3)) + app());
  // A service sees no arrival with probability (1 + 0.5 * 3)^(-1/3).
  EXPECT_THAT(exact(trial, "app.state_1"), close_to(0.5 * (std::cbrt(2.5) - 1), 1e-6));
}

TEST_F(Tails, ProcessorSharingHasOttsVariance) {
  const Trial trial = analyze(half_loaded + "discipline = 'ps'");
  EXPECT_THAT(exact(trial, "app.response_time_variance"), close_to(4 * 2.5 / 1.5, 1e-6));
  expect_simulated(half_loaded + "discipline = 'ps'", {"web.response_time_p50", "web.response_time_p99"});
}

std::string line_of_three(const std::string& middle) {
  return poisson("web", 1, "to = 'a'") + element("vm", "a", "to = 'b'\nwork = " + exponential(0.5)) +
         element("vm", "b", fmt::format("to = 'c'\nwork = {}\n{}", exponential(0.5), middle)) +
         element("vm", "c", "work = " + exponential(0.5));
}

TEST_F(Tails, ThreeEqualQueuesInLineGiveAnErlangTime) {
  const double time = exact(analyze(line_of_three("")), "web.response_time_p99");
  EXPECT_THAT(std::exp(-time) * (1 + time + time * time / 2), close_to(0.01, 1e-6));
}

TEST_F(Tails, ALineInWhichJobsOvertakeHasNoExactTail) {
  for (const char* middle : {"cores = 2", "discipline = 'ps'"}) {
    const Trial trial = analyze(line_of_three(middle));
    EXPECT_TRUE(has_exact(trial, "web.response_time"));
    EXPECT_FALSE(has_exact(trial, "web.response_time_p99")) << middle;
    trial.expect_note("web.response_time_p99", "fitted-tail", "independent");
  }
}

TEST_F(Tails, PriorityClassesMatchTheSimulation) {
  for (const char* discipline : {"priority", "preemptive-priority"}) {
    expect_simulated(source("gold", exponential(4), law("uniform", 1, 0.25), "priority = 1") +
                         source("bronze", exponential(5), law("lognormal", 2, 2)) +
                         app(fmt::format("discipline = '{}'", discipline)),
                     {"gold.response_time_p99", "bronze.response_time_p50", "bronze.response_time_p99"});
  }
}

TEST_F(Tails, EachStreamOfAPhaseQueueMatchesTheSimulation) {
  const std::string work = law("erlang", 1, 0.5);
  const std::string streams =
      source("calm", law("erlang", 1, 0.25), work) +
      source("bursty", "{ law = 'mmpp', rates = [0.2, 3], generator = [[-0.1, 0.1], [0.3, -0.3]] }", work);
  expect_simulated(streams + app("cores = 3"),
                   {"calm.response_time_p95", "bursty.response_time_p95", "app.state_4"});
  expect_simulated(streams + app("cores = 2\nwaiting_room = 3"),
                   {"app.calm.blocking", "app.bursty.blocking", "bursty.response_time_p99", "app.state_5"});
}

TEST_F(Tails, BatchesMatchTheSimulation) {
  expect_simulated(source("web", law("ge", 2, 3), law("weibull", 1, 2)) + app(),
                   {"web.response_time_p99", "app.waiting_time_p50", "app.workload_p99", "app.state_2"});
  expect_simulated(source("web", law("ge", 0.5, 3), law("hyperexponential", 1, 3)) + app("cores = 3"),
                   {"web.response_time_p99", "app.waiting_time_p90", "app.state_3"});
}

TEST_F(Tails, TheWorkloadsTailIsTheSameUnderWeightedSharing) {
  const std::string classes =
      source("a", exponential(4), exponential(1), "weight = 3") + source("b", exponential(4), exponential(1));
  const Trial trial = validate("[run]\nwatch = 'app.workload_p99'\n" + classes + app("discipline = 'gps'"));
  EXPECT_THAT(exact(trial, "app.workload_p99"), close_to(2 * std::log(50), 1e-5));
  EXPECT_THAT(trial.value("app.workload_p99"), close_to(2 * std::log(50), 0.05));
}

TEST_F(Tails, PastItsSizeThePhaseQueueSkipsWithANoteAndAFittedTailStandsIn) {
  const Trial trial =
      analyze(source("web", exponential(1 / 54.0), law("erlang", 1, 0.125)) + app("cores = 60"));
  EXPECT_FALSE(has_exact(trial, "web.response_time_p99"));
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("too costly")));
  EXPECT_EQ(trial.check("web.response_time_p99", "fitted-tail").prediction.kind, Kind::approximation);
}

TEST_F(Tails, AFittedTailIsCloseInsideItsRangeAndMarkedBeyond) {
  const Trial trial =
      validate("[run]\npercentiles = 99.99\n" +
               source("web", law("gamma", 1 / 3.2, 0.7), law("lognormal", 1, 2)) + app("cores = 4"));
  EXPECT_THAT(trial.predicted("web.response_time_p95", "fitted-tail"),
              close_to(trial.value("web.response_time_p95"), 0.15));
  EXPECT_FALSE(trial.check("web.response_time_p95", "fitted-tail").prediction.outside_range);
  EXPECT_TRUE(trial.check("web.response_time_p99_99", "fitted-tail").prediction.outside_range);
}

TEST_F(Tails, AFittedTailEndsWhereNoJobCanTakeLonger) {
  const Trial trial =
      analyze("[run]\npercentiles = 99.9\n" + source("web", law("ge", 2, 3), "1") + app("waiting_room = 1"));
  EXPECT_THAT(trial.predicted("web.response_time_p99_9", "fitted-tail"), close_to(2, 1e-6));
}

TEST_F(Tails, APercentileOnAFlatStretchIsItsLeftEnd) {
  write("work.csv", "work\n1\n3\n");
  const Trial trial = analyze(source("web", exponential(1), "{ law = 'empirical', file = 'work.csv' }") +
                              app("cores = 4\nwaiting_room = 0"));
  EXPECT_THAT(exact(trial, "web.response_time_p50"), close_to(1, 1e-9));
  EXPECT_THAT(exact(trial, "web.response_time_p95"), close_to(3, 1e-9));
}

TEST_F(Tails, ManyCostlyPrioritiesKeepTheirMeansAndSkipTheirTailsWithANote) {
  std::string text = app("discipline = 'preemptive-priority'");
  for (int k = 0; k < 12; ++k) {
    text += source(fmt::format("c{}", k), exponential(15), law("lognormal", 1, 1 + k),
                   fmt::format("priority = {}", k));
  }
  const Trial trial = analyze(text);
  EXPECT_TRUE(has_exact(trial, "c0.response_time"));
  EXPECT_EQ(trial.outcome.find("c0.response_time_p99"), nullptr);
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("too costly")));
}

TEST_F(Tails, AnInvertedTailIsNotExactWhereRoundingRules) {
  const Trial trial = analyze("[run]\npercentiles = 99.9999999\n" +
                              source("web", exponential(2), law("gamma", 1, 0.7), "deadline = 60") + app());
  trial.expect_note("web.deadline_miss", "pollaczek-khinchine", "rounding");
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("No formula gives web.response_time_p99_9999999")));
}

TEST_F(Tails, APercentileThatTheRunCannotReachHasNoValue) {
  const Trial trial = validate(measuring(1e5) + "percentiles = 99.9999\n" + half_loaded);
  EXPECT_FALSE(trial.metric("web.response_time_p99_9999").simulated);
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("too little beyond")));
  EXPECT_THAT(exact(trial, "web.response_time_p99_9999"), close_to(2 * std::log(1e6), 1e-6));
}

TEST_F(Tails, BadPercentilesAndStatesAreRefusedAtTheirLine) {
  for (const auto& [line, cause] :
       {std::pair("percentiles = [0.99]", "looks like a share"),
        std::pair("percentiles = 100", "nothing above"), std::pair("states = -1", "states"),
        std::pair("states = 1e6", "10000"),
        std::pair("watch = 'web.response_time_p99.9'", "\"web.response_time_p99_9\"?"),
        std::pair("watch = 'web.response_time_p999'", "\"web.response_time_p99_9\"?"),
        std::pair("watch = 'web.response_time_p100'", "response_time_p100")}) {
    EXPECT_THAT(refused(fmt::format("[run]\n{}\n", line) + half_loaded),
                AllOf(HasSubstr("scenario.toml:2"), HasSubstr(cause)));
  }
}

TEST_F(Tails, AHighStateOfManyCopiesIsRefusedBeforeItFillsTheMemory) {
  EXPECT_THAT(
      refused("[run]\nwatch = 'app.state_10000'\n" + poisson("web", 2, "to = 'front'") +
              element("balancer", "front", "to = 'app'\npolicy = 'random'") + app("count = 1000\nwork = 1")),
      HasSubstr("states to count"));
}

TEST_F(Tails, ThePapersChainIsShownForBatchesButNotOnAPoissonQueue) {
  const std::string rest = app("waiting_room = 9");
  const Trial plain = analyze(source("web", exponential(1.25), exponential(1)) + rest);
  EXPECT_THAT(to_table({plain.outcome}, false), Not(HasSubstr("batch-chain")));
  EXPECT_THAT(to_table({plain.outcome}, true), HasSubstr("batch-chain"));
  const Trial batches = analyze(source("web", law("ge", 1.25, 3), law("erlang", 1, 0.5)) + rest);
  EXPECT_THAT(to_table({batches.outcome}, false), HasSubstr("batch-chain"));
  EXPECT_EQ(batches.check("app.response_time_p95", "batch-chain").prediction.kind, Kind::published);
}

TEST_F(Tails, WeightedSharingOfSeveralCoresHasNoFormulaForItsTimes) {
  const std::string work = law("gamma", 1, 2);
  const Trial trial =
      analyze(source("a", exponential(1.25), work, "weight = 3") + source("b", exponential(2.5), work) +
              source("c", exponential(2.5), work) + app("discipline = 'gps'\ncores = 2"));
  EXPECT_EQ(trial.outcome.find("app.response_time"), nullptr);
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("No formula gives the delays at app")));
  EXPECT_THAT(exact(trial, "app.utilization"), close_to(0.8, 1e-12));
}

const std::string on_off =
    channel("c", "rate = '10Mbps'\nmean_good = 1\nmean_bad = 0.5") + device("d", "c", 2) + cloud(3);

TEST_F(Tails, ADevicesBufferForRareOverflowFollowsTheOnOffLaw) {
  // The backlog is exponential with the rate 2 / 2 - 1 / 8 a megabit, and is there 1/3 * 10/8 of the time.
  const Trial trial = analyze("[run]\npercentiles = [99.999999, 99.9999999999]\n" + on_off);
  EXPECT_THAT(exact(trial, "d.backlog_p99_999999"), close_to(1e6 * std::log(5e8 / 12) / 0.875, 1e-6));
  EXPECT_THAT(exact(trial, "d.backlog_p99_9999999999"), close_to(1e6 * std::log(5e12 / 12) / 0.875, 1e-6));
}

TEST_F(Tails, AnOffloadedBitWaitsAtTheDeviceAndAtTheInstance) {
  // The cloud's backlog of 0.508 Mbit was computed apart from queuegrid.
  const double delay = (5.0 / 12 / 0.875 + 0.50800895) / 2;
  for (const Engine engine : both_engines) {
    const Trial trial = validate("[run]\nprecision = '4%'\n" + on_off, engine);
    EXPECT_THAT(exact(trial, "d.response_time"), close_to(delay, 1e-7));
    EXPECT_THAT(trial.value("d.response_time"), close_to(delay, 0.08));
    EXPECT_THAT(trial.predicted("cloud.backlog_p95", "fitted-tail"),
                close_to(trial.value("cloud.backlog_p95"), 0.2));
  }
}

}  // namespace
}  // namespace queuegrid
