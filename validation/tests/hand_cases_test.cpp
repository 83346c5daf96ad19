// Cases worked out by hand, on both engines.

#include <map>

#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using testing::DoubleNear;
using testing::Each;
using testing::Pointwise;

class ByHand : public testing::TestWithParam<Engine> {
 protected:
  /// A source that replays these "arrival,work" rows.
  std::string listed(const std::string& name, const std::string& rows, const std::string& keys = "") {
    bench_.write(name + ".csv", "arrival,work\n" + rows);
    return source(name, fmt::format("file = '{}.csv'\n{}", name, keys));
  }
  std::string on_four_cores() {
    bench_.write("p.xml",
                 "<platform version='4.1'><zone id='z' routing='Full'><host id='h' speed='2Gf' "
                 "core='4'/></zone></platform>");
    return "platform = 'p.xml'\n";
  }
  Trial run(const std::string& scenario) { return bench_.log(scenario, GetParam()); }
  void expect_ends(const std::string& scenario, const std::vector<double>& ends) {
    EXPECT_THAT(run(scenario).column(&LogRow::end), Pointwise(DoubleNear(1e-12), ends)) << scenario;
  }

 private:
  Bench bench_;
};

INSTANTIATE_TEST_SUITE_P(Engines, ByHand, testing::Values(Engine::simgrid, Engine::direct),
                         [](const auto& run) { return std::string(name_of(run.param)); });

const std::vector<std::string> all_disciplines{"discipline = 'fcfs'", "discipline = 'ps'",
                                               "discipline = 'gps'", "discipline = 'weighted-pps'"};

TEST_P(ByHand, AJobThatArrivesAt35AndNeeds10EndsAt45) {
  for (const std::string& discipline : all_disciplines) {
    expect_ends(listed("a", "0,5\n35,10\n") + app(discipline), {5, 45});
  }
}

TEST_P(ByHand, AThousandJobsThatShareACoreAllEndAtAThousand) {
  const Trial trial = run(listed("a", "0,1\n", "count = 1000") + app("discipline = 'ps'"));
  EXPECT_THAT(trial.column(&LogRow::end), AllOf(testing::SizeIs(1000), Each(DoubleNear(1000, 1e-9))));
}

TEST_P(ByHand, AOneCoreVmOnAFourCoreHostGetsOneCore) {
  for (const char* discipline : {"discipline = 'ps'", "discipline = 'gps'"}) {
    expect_ends(on_four_cores() + listed("a", "0,2\n") + listed("b", "0,2\n") + listed("c", "0,2\n") +
                    app(discipline),
                {3, 3, 3});
  }
}

TEST_P(ByHand, SpeedCapsTheHostsCores) {
  const std::string jobs = on_four_cores() + listed("a", "0,1\n0,1\n0,2\n");
  expect_ends(jobs + app("cores = 2\nspeed = '500Mf'"), {2, 2, 6});
  expect_ends(jobs + app("cores = 2\nspeed = '500Mf'\ndiscipline = 'ps'"), {3, 3, 5});
  expect_ends(jobs + app("cores = 2\nspeed = '9Gf'"), {0.5, 0.5, 1.5});
}

TEST_P(ByHand, GpsSharesByWeight) {
  expect_ends(listed("a", "0,1\n") + listed("b", "0,1\n", "weight = 2") + listed("c", "0,1\n", "weight = 3") +
                  app("discipline = 'gps'"),
              {3, 2.5, 2});
}

TEST_P(ByHand, AJobGetsAtMostOneCoreAndTheRestGoesByWeight) {
  // c has a core; a and b split the other 1:3 until c leaves at 2, then have one each.
  expect_ends(listed("a", "0,2\n") + listed("b", "0,2\n", "weight = 3") +
                  listed("c", "0,2\n", "weight = 100") + app("discipline = 'gps'\ncores = 2"),
              {3.5, 2.5, 2});
}

TEST_P(ByHand, WeightedPpsCountsTheJobsBehindTheHead) {
  const std::string jobs = listed("a", "0,1\n0,1\n") + listed("b", "0,1\n");
  expect_ends(jobs + app("discipline = 'weighted-pps'"), {1.5, 3, 2.5});
  expect_ends(jobs + app("discipline = 'gps'"), {2, 3, 2});
}

TEST_P(ByHand, EveryQuantityOfASmallQueue) {
  // Served over 0-4, 4-6 and 8-10; the job at 2 finds the room full.
  const Trial trial = run(listed("a", "0,4\n1,2\n2,9\n8,2\n", "deadline = 4") + app("waiting_room = 1"));
  EXPECT_THAT(trial.column(&LogRow::start), ElementsAre(0, 4, -1, 8));
  EXPECT_EQ(trial.log[2].outcome, "lost");
  const std::vector<std::pair<std::string, double>> expected{
      {"response_time", 11.0 / 3}, {"response_time_p50", 4},
      {"response_time_p99", 5},    {"response_time_variance", 14.0 / 9},
      {"waiting_time", 1},         {"waiting_time_p50", 0},
      {"waiting_time_p95", 3},     {"jobs", 1.1},
      {"waiting_jobs", 0.3},       {"waiting_jobs_variance", 0.21},
      {"workload", 1.8},           {"utilization", 0.8},
      {"throughput", 0.3},         {"blocking", 0.25},
      {"immediate_service", 0.5},  {"deadline_miss", 0.5}};
  for (const auto& [quantity, value] : expected) {
    EXPECT_NEAR(trial.value("app." + quantity), value, 1e-12) << quantity;
    EXPECT_NEAR(trial.value("app.a." + quantity), value, 1e-12) << quantity;
  }
  EXPECT_EQ(trial.value("a.loss"), 0.25);
}

TEST_P(ByHand, AJobEverySecondThatTakesASecondIsNeverBlocked) {
  for (const std::string& discipline : all_disciplines) {
    for (const char* period : {"'1s'", "'0.1s'", "'7ns'"}) {
      const Trial trial =
          run(measuring(4000) + source("a", period, period) + app("waiting_room = 0\n" + discipline));
      EXPECT_EQ(trial.value("app.blocking"), 0) << discipline << period;
      EXPECT_NEAR(trial.value("app.utilization"), 1, 1e-9);
    }
  }
  EXPECT_EQ(run(measuring(4000) + source("a", "'0.1s'", "'0.3s'") + app("waiting_room = 0\ncores = 3"))
                .value("app.blocking"),
            0);
}

TEST_P(ByHand, JobsWithoutWorkComplete) {
  for (const std::string& discipline : all_disciplines) {
    expect_ends(listed("a", "0,0\n0,0\n0,1\n1,0\n") + app("waiting_room = 0\n" + discipline), {0, 0, 1, 1});
    const Trial trial = run(measuring(1000) + source("a", law("ge", 1, 3), "0") + app(discipline));
    EXPECT_THAT(trial.log, AllOf(testing::SizeIs(1000), Each(testing::Field(&LogRow::outcome, "done"))));
    EXPECT_EQ(trial.value("app.response_time"), 0);
  }
}

TEST_P(ByHand, ScalingAllTimesScalesTheResults) {
  for (const char* vm : {"cores = 16", "discipline = 'gps'\ncores = 2\nwaiting_room = 9"}) {
    const auto at_scale = [&](double scale) {
      return run(measuring(8000) +
                 source("a", exponential(0.1 * scale), law("gamma", scale, 2),
                        fmt::format("deadline = {}", 2 * scale)) +
                 source("b", fmt::format("'{}s'", 0.3 * scale), exponential(scale)) + app(vm));
    };
    const Trial unit = at_scale(1);
    for (const double scale : {1e-8, 1e6}) {
      const Trial scaled = at_scale(scale);
      for (const MetricOutcome& metric : unit.outcome.metrics) {
        const std::string_view name = traits_of(metric.metric.quantity).unit;
        const double factor =
            std::map<std::string_view, double>{{"s", scale}, {"s^2", scale * scale}, {"1/s", 1 / scale}}
                .try_emplace(name, 1)
                .first->second;
        EXPECT_THAT(scaled.value(metric.metric.name) / factor, close_to(metric.simulated.value().value, 1e-8))
            << metric.metric.name << " at " << scale;
      }
    }
  }
}

TEST_P(ByHand, TheLogObeysLindleysRecursionAndGivesTheReportedMean) {
  const Trial trial = run(measuring(5000) + source("a", exponential(1.25), "1") + app());
  ASSERT_EQ(trial.log.size(), 5000);
  double total = 0;
  for (std::size_t row = 0; row < trial.log.size(); ++row) {
    const LogRow& job = trial.log[row];
    total += job.end - job.arrival;
    EXPECT_NEAR(job.end - job.start, 1, 1e-9);
    if (job.job > 0) {
      EXPECT_NEAR(job.start, std::max(job.arrival, trial.log[row - 1].end), 1e-9);
    }
  }
  EXPECT_NEAR(trial.value("a.response_time"), total / 5000, 1e-9);
}

TEST_P(ByHand, TheNumberOfWorkersChangesNoByte) {
  Bench bench;
  const auto output = [&](std::size_t workers) {
    std::string log;
    const Trial trial = bench.run(
        "[run]\nprecision = '3%'\n" + source("a", exponential(1), exponential(1)) + app("count = 2"),
        {.simulation = {GetParam(), workers, [&](std::string_view rows) { log += rows; }}});
    EXPECT_GT(trial.outcome.replications, 32);  // so a second round was planned from the first
    return to_json({trial.outcome}) + log;
  };
  EXPECT_TRUE(output(1) == output(2));
}

}  // namespace
}  // namespace queuegrid
