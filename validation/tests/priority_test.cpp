// Priorities, deadlines and data locality.

#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

class Priorities : public testing::Test, protected Bench {
 protected:
  std::string with_deadlines(const std::string& name, const std::string& rows) {
    return listed(name, rows, "to = 'app'", "arrival,work,deadline");
  }
};

TEST_F(Priorities, AJobPreemptedManyTimesEndsWhenItsWorkIsDone) {
  std::string rows;
  for (int job = 0; job < 1000; ++job) {
    rows += fmt::format("{},0.003,1\n", 0.005 + 0.01 * job);
  }
  for (const Engine engine : both_engines) {
    for (const char* discipline : {"'preemptive-priority'", "'edf'", "'deadline'\nmiss_probability = 0"}) {
      const Trial trial = log(listed("low", "0,8\n", "to = 'app'") +
                                  listed("high", rows, "to = 'app'\npriority = 1", "arrival,work,deadline") +
                                  app(std::string("discipline = ") + discipline),
                              engine);
      EXPECT_NEAR(trial.log.front().end, 8 + 1000 * 0.003, 1e-11) << discipline;
      EXPECT_EQ(trial.log.front().start, 0);
      EXPECT_EQ(trial.value("app.low.preemptions"), 1000);
      EXPECT_NEAR(trial.value("high.response_time"), 0.003, 1e-12);
    }
  }
}

TEST_F(Priorities, OnSeveralCoresTheYoungestOfTheLowestGivesWay) {
  for (const Engine engine : both_engines) {
    const std::string jobs = listed("low", "0,4\n0.5,4\n0.75,1\n", "to = 'app'") +
                             listed("high", "1,1\n", "to = 'app'\npriority = 5");
    EXPECT_THAT(log(jobs + app("cores = 2\ndiscipline = 'preemptive-priority'"), engine).column(&LogRow::end),
                times_are({4, 5.5, 5, 2}));
    EXPECT_THAT(log(jobs + app("cores = 2\ndiscipline = 'priority'"), engine).column(&LogRow::end),
                times_are({4, 4.5, 5.5, 5}));
  }
}

TEST_F(Priorities, EdfServesTheEarliestDeadline) {
  for (const Engine engine : both_engines) {
    const std::string jobs = with_deadlines("s", "0,3,10\n1,1,8\n1.5,1,2\n1.5,1,\n");
    const Trial preemptive = log(jobs + app("discipline = 'edf'"), engine);
    EXPECT_THAT(preemptive.column(&LogRow::end), times_are({5, 3, 2.5, 6}));
    EXPECT_EQ(preemptive.value("s.deadline_miss"), 0);
    const Trial patient = log(jobs + app("discipline = 'edf'\npreemptive = false"), engine);
    EXPECT_THAT(patient.column(&LogRow::end), times_are({3, 5, 4, 6}));
    EXPECT_EQ(patient.value("s.deadline_miss"), 0.25);
  }
}

TEST_F(Priorities, DeadlinesThatDifferByARoundingAreEqual) {
  for (const char* discipline : {"edf", "deadline"}) {
    // 0.1 + 0.2 is a rounding above 0.15 + 0.15.
    EXPECT_THAT(log(with_deadlines("s", "0,0.2,0.05\n0.1,0.05,0.2\n0.15,0.5,0.15\n") +
                        app(fmt::format("discipline = '{}'", discipline)),
                    Engine::direct)
                    .column(&LogRow::end),
                times_are({0.2, 0.25, 0.75}));
  }
}

TEST_F(Priorities, ADeadlineJobPreemptsOnlyWhenWaitingIsTooRisky) {
  for (const Engine engine : both_engines) {
    // The slack is 9 - 1 s and the core frees at rate 1/4, so waiting misses with probability e^-2 = 13.5%.
    const std::string jobs = listed("regular", "0,4\n", "to = 'app'") + with_deadlines("urgent", "1,1,9\n");
    EXPECT_THAT(
        log(jobs + app("discipline = 'deadline'\nmiss_probability = '14%'"), engine).column(&LogRow::end),
        times_are({4, 5}));
    EXPECT_THAT(
        log(jobs + app("discipline = 'deadline'\nmiss_probability = '13%'"), engine).column(&LogRow::end),
        times_are({5, 2}));
    // The long job is due later but has less slack, and both go before the regular job that came first.
    EXPECT_THAT(log(listed("regular", "0,2\n0,2\n", "to = 'app'") + with_deadlines("brief", "1,1,20\n") +
                        with_deadlines("long", "1,5,22\n") + app("discipline = 'deadline'"),
                    engine)
                    .column(&LogRow::end),
                times_are({2, 10, 8, 7}));
  }
}

TEST_F(Priorities, MeansAreExactOnOneCoreWithAnyWork) {
  const std::string jobs = poisson("high", 0.4, "to = 'app'\npriority = 1\nwork = 0.5") +
                           poisson("low", 0.3, "to = 'app'\nwork = " + exponential(1));
  for (const Engine engine : both_engines) {
    // The residuals are 0.05 and 0.3 s, and the loads 0.2 and 0.3.
    const Trial patient = validate(jobs + app("discipline = 'priority'"), engine);
    EXPECT_THAT(patient.predicted("high.response_time", "mg1-priority"), close_to(0.5 + 0.35 / 0.8, 1e-12));
    EXPECT_THAT(patient.predicted("low.response_time", "mg1-priority"), close_to(1 + 0.35 / 0.4, 1e-12));
    const Trial preemptive = validate(jobs + app("discipline = 'preemptive-priority'"), engine);
    EXPECT_THAT(preemptive.predicted("high.response_time", "mg1-priority"),
                close_to(0.5 + 0.05 / 0.8, 1e-12));
    EXPECT_THAT(preemptive.predicted("low.response_time", "mg1-priority"),
                close_to(1 / 0.8 + 0.35 / 0.4, 1e-12));
    for (const char* metric : {"high.response_time", "low.response_time"}) {
      patient.expect_exact(metric, "mg1-priority");
      preemptive.expect_exact(metric, "mg1-priority");
    }
    preemptive.expect_exact("app.low.preemptions", "mg1-priority");
  }
}

TEST_F(Priorities, DeadlinesLeaveTheOverallMeanOfMmn) {
  for (const char* discipline : {"edf", "deadline"}) {
    const Trial trial =
        validate(poisson("a", 1, "to = 'app'\ndeadline = 2") + poisson("b", 0.5, "to = 'app'") +
                 app(fmt::format("cores = 2\ndiscipline = '{}'\nwork = {}", discipline, exponential(1))));
    EXPECT_THAT(trial.predicted("app.response_time", "mmn-total"), close_to(16.0 / 7, 1e-12));
    trial.expect_exact("app.response_time", "mmn-total");
  }
}

class Locality : public testing::Test, protected Bench {
 protected:
  /// Two VMs, of which one has each job's input. Moving it takes 1 s.
  std::string pair(
      const std::string& keys,
      const std::string& jobs = poisson("s", 0.2, "size = '1MB'\nto = 'front'\nwork = " + exponential(7))) {
    return zone(
               "<host id='a' speed='1Gf'/><host id='b' speed='1Gf'/><link id='l' bandwidth='1MBps'/><route "
               "src='a' dst='b'><link_ctn id='l'/></route>") +
           jobs + element("balancer", "front", "to = 'app'\nreplicas = 1\n" + keys) + app("count = 2");
  }
};

TEST_F(Locality, MovesAnInputOnlyWhereThatIsQuicker) {
  // Pairs of equal jobs. The second finds its VM taken half of the time, and has learnt how long that lasts.
  const auto local_share = [&](double work) {
    std::string rows;
    for (int pair = 0; pair < 400; ++pair) {
      rows += fmt::format("{0},{1}\n{0},{1}\n", 100 * pair, work);
    }
    const Trial trial = validate(pair("policy = 'locality'", listed("s", rows, "size = '1MB'\nto = 'front'")),
                                 Engine::simgrid);
    EXPECT_NEAR(trial.value("front.bytes_moved"), 1e6 * (1 - trial.value("front.local_share")), 1e-3);
    return trial.value("front.local_share");
  };
  EXPECT_EQ(local_share(0.5), 1);
  EXPECT_NEAR(local_share(5), 0.75, 0.04);  // three standard errors
}

TEST_F(Locality, AlwaysLocalWithOneReplicaIsARandomSplit) {
  const Trial trial =
      validate(pair("policy = 'locality'\nmove = false") + "[run]\nprecision = '4%'\n", Engine::simgrid);
  EXPECT_EQ(trial.value("front.local_share"), 1);
  EXPECT_EQ(trial.value("front.bytes_moved"), 0);
  EXPECT_NEAR(trial.value("s.response_time"), 7 / 0.3,
              2 * trial.estimate("s.response_time").half_width.value());
}

TEST_F(Locality, LoadsFollowFromWhereTheInputsLie) {
  const auto farm = [](double rate, int replicas) {
    return poisson("s", rate, "to = 'front'\nwork = 1") +
           element("balancer", "front",
                   fmt::format("policy = 'locality'\nmove = false\nreplicas = {}\nto = ['small', 'large']",
                               replicas)) +
           element("vm", "small", "count = 2") + element("vm", "large", "cores = 20");
  };
  EXPECT_THAT(refused(farm(3.3, 1)), HasSubstr("\"small\" has load 1.1"));
  // A third of the inputs lie on the two small ones alone.
  EXPECT_THAT(refused(farm(6.3, 2)), HasSubstr("for 33.3% of the jobs, and they can serve 31.7%"));
  EXPECT_EQ(analyze(farm(5.7, 2)).status(), 0);
}

TEST_F(Locality, OtherPoliciesPayForTheInputsThatTheyMiss) {
  const Trial trial = validate(pair("policy = 'shortest-queue'") + measuring(40000), Engine::simgrid);
  trial.expect_exact("front.local_share", "chance");
  EXPECT_NEAR(trial.value("link.l.utilization"), 0.1, 0.003);
}

TEST_F(Locality, TheNetworkLearnsWhatAPlainMeanCannot) {
  const auto error = [&](const std::string& predictor, const std::string& work) {
    return validate(
               measuring(40000) + poisson("s", 1, "to = 'front'\nwork = " + work) +
               element("balancer", "front", "policy = 'locality'\nto = 'app'\npredictor = " + predictor) +
               app("count = 4"))
        .value("front.prediction_error");
  };
  // Half of the samples are at the start, and half at a uniform age, which the mean is off by.
  EXPECT_NEAR(error("'mean'", "1"), std::sqrt(1.0 / 6), 0.01);
  EXPECT_LT(error("'network'", "1"), 0.05);
  EXPECT_LT(error("'network'\nslope = 0.3", "1"), 0.05);
  // Nothing that a scheduler can see beats the standard deviation of exponential work.
  EXPECT_NEAR(error("'network'", exponential(1)), 1, 0.04);
}

}  // namespace
}  // namespace queuegrid
