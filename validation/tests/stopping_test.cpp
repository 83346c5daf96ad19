#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

std::string mm1(double load, const std::string& vm = "") {
  return source("a", exponential(1 / load), exponential(1)) + app(vm);
}

TEST(Stopping, ReachesThePrecisionOfEveryWatchedMetric) {
  const Trial trial =
      Bench().validate("[run]\nprecision = '1%'\nwatch = ['app.blocking', 'a.response_time_p99']\n" +
                       mm1(0.8, "waiting_room = 8"));
  for (const char* name : {"app.blocking", "a.response_time_p99"}) {
    EXPECT_LE(trial.estimate(name).half_width.value(), 0.01 * trial.value(name));
  }
  EXPECT_TRUE(trial.outcome.notes.empty());
}

TEST(Stopping, SaysWhenTheBudgetEndedTheRun) {
  const Trial trial = Bench().validate("[run]\nprecision = '0.1%'\nmax_jobs = 100_000\n" + mm1(0.5));
  EXPECT_LE(trial.outcome.jobs, 100'000);
  EXPECT_THAT(trial.outcome.notes, ElementsAre(HasSubstr("The budget ended the run early")));
}

TEST(Stopping, ALossNeverSeenIsABound) {
  const Trial trial =
      Bench().validate("[run]\nwatch = 'app.blocking'\nmax_jobs = 300_000\n" + mm1(0.5, "waiting_room = 40"));
  EXPECT_EQ(trial.value("app.blocking"), 0);
  EXPECT_GT(trial.estimate("app.blocking").half_width.value(), 3.0 / 300'000);
  EXPECT_EQ(trial.check("app.blocking", "ge-exponential").verdict, Verdict::inconclusive);
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("never observed")));
}

TEST(Stopping, ARunTooShortForItsLoadSaysSoAndGivesNoVerdict) {
  const Trial trial = Bench().validate(measuring(5000) + mm1(0.995));
  EXPECT_EQ(trial.outcome.jobs, 5000);
  EXPECT_EQ(trial.check("app.jobs", "erlang-c").verdict, Verdict::inconclusive);
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("too short")));
}

TEST(Stopping, WarmUpOutlastsTheFillingOfALargeRoom) {
  const Trial trial = Bench().validate(mm1(2, "waiting_room = 5000"));
  EXPECT_NEAR(trial.value("app.jobs"), 5000, 0.1);  // the free places are geometric with mean 1
  EXPECT_EQ(trial.status(), 0) << trial.table();
}

TEST(Stopping, WarnsOfAHeavyTail) {
  const Trial trial =
      Bench().validate(measuring(1e5) + source("a", exponential(2), law("pareto", 1, 4)) + app());
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("too heavy")));
  EXPECT_EQ(trial.estimate("app.waiting_time").trust, Trust::rough);
  EXPECT_EQ(trial.check("app.response_time_variance", "pollaczek-khinchine").prediction.value, std::nullopt);
  EXPECT_EQ(trial.status(), 0);
}

TEST(Stopping, AveragesOverThePhasesOfDeterministicCopies) {
  // Two copies of period 1 and work 0.4: the later one waits 0.4 - d if their distance d is below 0.4.
  const Trial trial = Bench().validate(source("a", "1", "0.4", "count = 2") + app());
  EXPECT_NEAR(trial.value("app.waiting_time"), 0.08,
              2 * trial.estimate("app.waiting_time").half_width.value());
  EXPECT_LE(trial.estimate("a.response_time").half_width.value(), 0.02 * 0.5);
}

TEST(Stopping, PeriodicSystemsContradictNothing) {
  for (const std::string& sources :
       {source("a", "1", "0.5"), source("a", "'0.3s'", "0.1") + source("b", "'1.1s'", "0.6")}) {
    const Trial trial = Bench().validate(sources + app());
    EXPECT_EQ(trial.check("app.utilization", "flow-balance").verdict, Verdict::agrees) << trial.table();
    EXPECT_EQ(trial.status(), 0);
    EXPECT_LT(trial.outcome.jobs, 1e6);
  }
}

TEST(Stopping, AnHourlyJobBesideFastTrafficIsNotCutOff) {
  // The hourly job holds the core for 30 s, and the queue behind it takes 50 s to clear.
  const std::string system = source("a", "1", "0.4") + source("b", "'1h'", "30") + app();
  for (const char* run : {"[run]\nwatch = 'a.response_time'\n", "[run]\njobs = 2e7\n"}) {
    const Trial trial = Bench().validate(run + system);
    EXPECT_NEAR(trial.value("app.utilization"), 0.4 + 30.0 / 3600,
                trial.estimate("app.utilization").half_width.value());
    EXPECT_NEAR(trial.value("app.a.waiting_time"), 0.6 * 49 * 50 / 2 / 3600,
                trial.estimate("app.a.waiting_time").half_width.value());
    EXPECT_EQ(trial.status(), 0);
  }
  EXPECT_THAT(Bench().validate(measuring(1000) + system).outcome.notes, Contains(HasSubstr("too short")));
}

TEST(Stopping, JobsWithoutWorkNeedNoLongRun) {
  EXPECT_EQ(Bench().validate(source("a", exponential(1), "0") + app()).outcome.jobs, 20'000);
}

TEST(Stopping, AReplayWhoseRandomSourcesWouldPassTheBudgetIsRefused) {
  Bench bench;
  bench.write("jobs.csv", "arrival,work\n1e8,1\n");
  EXPECT_THAT(
      bench.validate(source("a", "file = 'jobs.csv'") + source("b", "1", "0.1") + app()).outcome.reason,
      HasSubstr("max_jobs"));
}

TEST(Stopping, FlagsAClockThatCannotResolveTheWork) {
  const Trial trial =
      Bench().validate(measuring(1e5) + source("a", exponential(1000), exponential(1e-7)) + app());
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("rounding")));
  EXPECT_EQ(trial.status(), 0);
}

TEST(Stopping, RefusesWhatWouldChangeForDaysBetweenTwoJobs) {
  Bench bench;
  const std::string flicker = "{ law = 'mmpp', rates = [1, 2], generator = [[-1e9, 1e9], [1e9, -1e9]] }";
  EXPECT_THAT(bench.validate(source("a", flicker, "0.1") + app()).outcome.reason,
              HasSubstr("the arrival rate of a would change 1.3e+13 times"));
  EXPECT_THAT(bench
                  .validate(channel("c", "rate = '1Mbps'\nmean_good = '1ns'\nmean_bad = '1ns'") +
                            source("a", "1", "0.1", "channel = 'c'\nsize = 1") + app())
                  .outcome.reason,
              HasSubstr("the rate of c would change 2e+13 times"));
}

TEST(Stopping, OnlyAReplayWithRandomPartsHasAnInterval) {
  Bench bench;
  bench.write("jobs.csv", "arrival,work\n0,1\n0,1\n");
  EXPECT_EQ(bench.validate(source("a", "file = 'jobs.csv'") + app()).estimate("app.jobs").half_width, 0);
  // Half of the time both jobs pick one copy, and then take 1.5 s on average.
  const Estimate time =
      bench.validate(source("a", "file = 'jobs.csv'") + app("count = 2")).estimate("a.response_time");
  EXPECT_NEAR(time.value, 1.25, 2 * time.half_width.value());
  EXPECT_LE(time.half_width, 0.02 * time.value);
}

}  // namespace
}  // namespace queuegrid
