// Which systems are refused, which run, and which a pilot run finds unstable.

#include "validation/run/load.hpp"
#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using testing::Contains;
using testing::IsEmpty;
using testing::Not;

class Stability : public testing::Test, public Bench {
 protected:
  std::vector<Doubt> doubts_of(const std::string& scenario) {
    return load_scenario(write("scenario.toml", scenario)).doubts;
  }

  void expect_unstable(const std::string& scenario, const std::string& words) {
    for (const Engine engine : both_engines) {
      const Trial run = validate(scenario, engine);
      EXPECT_EQ(run.outcome.status, Status::unstable) << run.table();
      EXPECT_THAT(run.outcome.reason, HasSubstr(words));
      EXPECT_THAT(run.outcome.metrics, IsEmpty());
    }
  }
};

std::string periodic(const std::string& name, double gap, double work, const std::string& to) {
  return element("source", name, fmt::format("arrivals = {}\nwork = {}\nto = '{}'", gap, work, to));
}

/// The VM "gate", which loses jobs, and the VM "app" behind it.
std::string gate_and_app(int room, const std::string& work) {
  return element("vm", "gate", fmt::format("waiting_room = {}\nto = 'app'", room)) + app("work = " + work);
}

TEST_F(Stability, ARoomThatLosesMoreThanExponentialWorkWouldIsNotRefused) {
  // Poisson arrivals at 1.05 a second, with a mean work of 1 s that is 0.1 s or 19 s. M/M/1/6 would pass
  // 0.878 a second, and the chain of M/H2/1/6 passes 0.596.
  const std::string scenario = poisson("short", 1, "to = 'gate'\nwork = " + exponential(0.1)) +
                               poisson("long", 0.05, "to = 'gate'\nwork = " + exponential(19)) +
                               gate_and_app(5, exponential(1.2)) + "[run]\nprecision = '10%'\n";
  for (const Engine engine : both_engines) {
    const Trial run = validate(scenario, engine);
    ASSERT_EQ(run.status(), 0) << run.table();
    EXPECT_NEAR(run.value("app.utilization"), 0.716, 0.02);
  }
}

TEST_F(Stability, PeriodicSourcesThatCollideLeaveHalfOfTheirJobs) {
  const std::string scenario =
      periodic("x", 2, 0.1, "gate") + periodic("y", 2, 0.1, "gate") + gate_and_app(0, "1.5");
  for (const Engine engine : both_engines) {
    const Trial run = validate(scenario, engine);
    ASSERT_EQ(run.status(), 0) << run.table();
    EXPECT_NEAR(run.value("gate.blocking"), 0.5, 0.005);
    EXPECT_NEAR(run.value("app.utilization"), 0.75, 0.005);
    EXPECT_NEAR(run.value("app.response_time"), 1.5, 1e-6);
    EXPECT_LT(run.outcome.jobs, 1e6);  // though y, whose time is watched, never finishes a job
  }
  const Trial formulas = analyze(scenario);
  EXPECT_THAT(formulas.outcome.findings,
              testing::ElementsAre(HasSubstr(R"(cannot tell whether the VM "app" has a steady state)")));
  EXPECT_THAT(formulas.check("gate.utilization", "two-moment").prediction.note, HasSubstr("phases matter"));
}

TEST_F(Stability, AnExactLossProvesAnOverload) {
  // The chain of M/E10/1/3 at load 1 passes 0.8138 jobs a second, where M/M/1/3 passes 0.75.
  const std::string front = poisson("web", 1, "to = 'gate'\nwork = " + law("erlang", 1, 0.1));
  EXPECT_THAT(refused(front + gate_and_app(2, exponential(1.25))), HasSubstr("has load 1.017"));
  expect_unstable(front + gate_and_app(2, exponential(1.25)), "no steady state");
  EXPECT_THAT(doubts_of(front + gate_and_app(2, exponential(1.2))), IsEmpty());
}

TEST_F(Stability, AQueueThatOnlyARunShowsToGrowHasNoNumbers) {
  // The gate never loses a job, since each has left when the next comes. M/M/1/1 would lose 44%.
  const std::string scenario = periodic("web", 1, 0.8, "gate") + gate_and_app(0, exponential(1.05));
  expect_unstable(scenario, R"(the queue at the VM "app" keeps growing)");
  const Trial formulas = analyze(scenario);
  EXPECT_EQ(formulas.status(), 0);
  EXPECT_THAT(formulas.outcome.findings, Contains(HasSubstr("cannot tell")));
  for (const Check& check : formulas.metric("app.response_time").checks) {
    EXPECT_TRUE(check.prediction.kind == Kind::published || check.prediction.outside_range);
  }
}

TEST_F(Stability, ALoadOfJustOneBehindAGateIsNotHealthy) {
  const Trial run = validate(periodic("web", 1, 0.8, "gate") + gate_and_app(0, exponential(1)));
  EXPECT_EQ(run.outcome.status, Status::unstable) << run.table();
}

TEST_F(Stability, WhatAGateCannotPassNeedsNoPilotRun) {
  // One core passes at most 2 jobs a second, whatever it is offered.
  const std::string front =
      element("source", "web", "to = 'gate'\nwork = 0.5\narrivals = " + law("gamma", 0.1, 3));
  EXPECT_THAT(doubts_of(front + gate_and_app(3, exponential(0.49))), IsEmpty());
  EXPECT_THAT(doubts_of(front + gate_and_app(3, exponential(0.51))), Not(IsEmpty()));
}

TEST_F(Stability, PoissonArrivalsBoundTheLossAtAnyRoom) {
  // At load 1 at least half of them get in.
  const std::string front = poisson("web", 1, "to = 'gate'\nwork = " + law("lognormal", 1, 2));
  EXPECT_THAT(refused(front + gate_and_app(2, exponential(2.2))), HasSubstr("load 1.1 or more"));
}

TEST_F(Stability, ALoadOfOneRunsOnlyIfNothingIsRandom) {
  for (const Engine engine : both_engines) {
    const Trial run = validate(periodic("web", 1, 1, "app") + app(), engine);
    ASSERT_EQ(run.status(), 0) << run.table();
    EXPECT_NEAR(run.value("web.response_time"), 1, 1e-6);
    EXPECT_NEAR(run.value("app.utilization"), 1, 1e-6);
  }
  const Trial in_turn =
      validate(periodic("web", 0.5, 1, "front") +
               element("balancer", "front", "policy = 'round-robin'\nto = 'app'") + app("count = 2"));
  EXPECT_NEAR(in_turn.value("web.response_time"), 1, 1e-6);

  for (const std::string& scenario : {source("web", "1", law("uniform", 1, 0.01)) + app(),
                                      source("web", law("uniform", 1, 0.01), "1") + app(),
                                      periodic("web", 0.5, 1, "app") + app("count = 2"),
                                      periodic("web", 1, 0.5, "app") + app("to = { app = 0.5 }"),
                                      periodic("web", 1, 1.000001, "app") + app()}) {
    EXPECT_THAT(refused(scenario), HasSubstr("no steady state"));
  }
}

std::string two_in_step(double long_work) {
  return periodic("long", 2, long_work, "front") + periodic("short", 2, 0.2, "front") +
         element("balancer", "front", "policy = 'round-robin'\nto = 'app'") + app("count = 2");
}

TEST_F(Stability, SourcesInStepWithABalancerContradictNoExactFormula) {
  for (const Engine engine : both_engines) {
    const Trial run = validate(two_in_step(1.8), engine);
    ASSERT_EQ(run.status(), 0) << run.table();
    EXPECT_NEAR(run.value("app-0.utilization"), 0.9, 0.002);
    EXPECT_NEAR(run.value("app-1.utilization"), 0.1, 0.002);
    run.expect_exact("app.utilization", "flow-balance");
    const MetricOutcome& copy = run.metric("app-0.utilization");
    EXPECT_TRUE(std::ranges::none_of(copy.checks,
                                     [](const Check& each) { return each.prediction.kind == Kind::exact; }));
  }
}

TEST_F(Stability, SourcesInStepCanOverloadOneCopyAtAMeanLoadOfTwoThirds) {
  expect_unstable(two_in_step(2.4), "(app-0) keeps growing");
}

TEST_F(Stability, UnequalTargetsOfEqualWeightGetANote) {
  const auto notes = [&](const std::string& keys) {
    return analyze(poisson("web", 4, "to = 'front'\nwork = " + exponential(1)) +
                   element("balancer", "front", "policy = 'shortest-queue'\nto = ['app', 'small']\n" + keys) +
                   app("cores = 8") + element("vm", "small", ""))
        .outcome.notes;
  };
  EXPECT_THAT(notes(""), Contains(HasSubstr(R"(8 times the capacity of small. weights = "capacity")")));
  EXPECT_THAT(notes("weights = 'capacity'"), Not(Contains(HasSubstr("equal weights"))));
}

}  // namespace
}  // namespace queuegrid
