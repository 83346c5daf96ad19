
#include <numbers>
#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

class Balancers : public testing::Test, protected Bench {
 protected:
  static std::string front(const std::string& policy, const std::string& keys = "to = 'app'") {
    return element("balancer", "front", fmt::format("policy = '{}'\n{}", policy, keys));
  }

  static std::string web(double rate, const std::string& work = exponential(1)) {
    return poisson("web", rate, "to = 'front'\nwork = " + work);
  }

  std::vector<std::string> places(const std::string& rows, const std::string& rest, Engine engine) {
    return log(listed("s", rows, "to = 'front'") + rest, engine).words(&LogRow::element);
  }
};

TEST_F(Balancers, RandomSplitsByWeightIntoPoissonStreams) {
  for (const Engine engine : both_engines) {
    const Trial trial = validate(web(1.5) + front("random", "to = { big = 2, small = 1 }") +
                                     element("vm", "big", "speed = '2Gf'") + element("vm", "small", ""),
                                 engine);
    // M/M/1 queues with rates 1 and 2, and 0.5 and 1.
    EXPECT_THAT(trial.predicted("web.response_time", "erlang-c"), close_to(2.0 / 3 * 1 + 1.0 / 3 * 2, 1e-12));
    trial.expect_exact("web.response_time", "erlang-c");
    trial.expect_exact("small.throughput", "flow-balance");
  }
}

TEST_F(Balancers, RoundRobinMakesErlangArrivals) {
  for (const Engine engine : both_engines) {
    const Trial trial = validate(web(1) + front("round-robin") + app("count = 2"), engine);
    // E2/M/1: s = (1 / (2 - s))^2 has the root (3 - sqrt 5) / 2.
    EXPECT_THAT(trial.predicted("web.response_time", "gi-m-m"),
                close_to(1 / (1 - (3 - std::sqrt(5)) / 2), 1e-12));
    trial.expect_exact("web.response_time", "gi-m-m");
    validate(web(9.6) + front("round-robin") + app("count = 3\ncores = 4"), engine)
        .expect_exact("web.response_time", "gi-m-m");
  }
}

TEST_F(Balancers, RoundRobinSpreadsEachTargetsTurns) {
  for (const Engine engine : both_engines) {
    EXPECT_THAT(places("0,1\n0,1\n0,1\n0,1\n", front("round-robin") + app("count = 3"), engine),
                ElementsAre("app-0", "app-1", "app-2", "app-0"));
    EXPECT_THAT(places("0,1\n0,1\n0,1\n0,1\n0,1\n0,1\n",
                       front("round-robin", "to = 'app'\nweights = [2, 1]") + app("count = 2"), engine),
                ElementsAre("app-0", "app-1", "app-0", "app-0", "app-1", "app-0"));
  }
}

TEST_F(Balancers, LeastWorkServesEachJobAsOneCentralQueueWould) {
  // Irregular gaps of 0.3 s on average, and work from 0 to 4.4 s that loads four cores to 0.73.
  std::string rows;
  double time = 0;
  for (int job = 1; job <= 1000; ++job) {
    time += 0.6 * std::fmod(job * job * std::numbers::sqrt2, 1);
    rows += fmt::format("{},{}\n", time, 4.4 * std::pow(std::fmod(job * job * std::numbers::pi, 1), 4));
  }
  for (const Engine engine : both_engines) {
    const Trial central = log(listed("web", rows, "to = 'app'") + app("cores = 4"), engine);
    const Trial spread =
        log(listed("web", rows, "to = 'front'") + front("least-work") + app("count = 4"), engine);
    ASSERT_EQ(spread.log.size(), 1000);
    EXPECT_THAT(spread.column(&LogRow::end), times_are(central.column(&LogRow::end)));
    EXPECT_GT(central.value("app.waiting_time"), 0.1);  // so that the choices mattered
    const Trial trial = validate(web(1.5) + front("least-work") + app("count = 2"), engine);
    EXPECT_THAT(trial.predicted("app.waiting_time", "erlang-c"), close_to(9.0 / 7, 1e-12));  // M/M/2 by hand
    EXPECT_THAT(trial.predicted("app-1.jobs", "erlang-c"), close_to(1.5 * 16 / 7 / 2, 1e-12));
    trial.expect_exact("web.response_time", "erlang-c");
  }
}

TEST_F(Balancers, OneWithASingleTargetChangesNoJobUnderAnyDiscipline) {
  // Without it the jobs skip the Router, so this holds the two ways of a job against each other.
  for (const DisciplineTraits& discipline : disciplines()) {
    const auto log_via = [&](const std::string& to, const std::string& balancer) {
      std::string text =
          listed("a", "0,3\n1,2\n1,1\n4,2\n", "weight = 3\npriority = 1\ndeadline = 4\nto = " + to);
      text += listed("b", "0,5\n0.5,1\n1,4\n3,1\n", "to = " + to);
      text += balancer;
      text += app(fmt::format("cores = 2\nwaiting_room = 2\ndiscipline = '{}'", discipline.name));
      return log(text, Engine::direct);
    };
    const Trial straight = log_via("'app'", "");
    const Trial routed = log_via("'front'", front("random"));
    EXPECT_THAT(straight.words(&LogRow::outcome), Contains("lost"));
    EXPECT_EQ(routed.column(&LogRow::start), straight.column(&LogRow::start)) << discipline.name;
    EXPECT_EQ(routed.column(&LogRow::end), straight.column(&LogRow::end)) << discipline.name;
    EXPECT_EQ(routed.value("app.workload"), straight.value("app.workload")) << discipline.name;
  }
}

TEST_F(Balancers, EachRuleLooksAtWhatItSays) {
  // The long job is alone at one copy, and the other then has two short ones. Only the last has a choice.
  const std::string rows = "0,100\n1,5\n1,5\n1,5\n1,5\n";
  for (const Engine engine : both_engines) {
    const auto with_long_job = [&](const char* policy) {
      const std::vector<std::string> all = places(rows, front(policy) + app("count = 2"), engine);
      return std::count(all.begin() + 1, all.end(), all[0]);
    };
    EXPECT_EQ(with_long_job("least-work"), 0);
    EXPECT_THAT(with_long_job("shortest-queue"), testing::AnyOf(1, 2));
    EXPECT_THAT(with_long_job("power-of-d"), testing::AnyOf(1, 2));  // its two samples differ
    const auto idle =
        places("0,9\n0,9\n0,9\n0,9\n0,9\n0,9\n", front("idle-queue") + app("count = 3\ncores = 2"), engine);
    EXPECT_EQ(std::ranges::count(idle, "app-0"), 2);
    EXPECT_EQ(std::ranges::count(idle, "app-1"), 2);
  }
}

TEST_F(Balancers, TiesBreakAtRandom) {
  for (const char* policy : {"shortest-queue", "power-of-d", "least-work", "idle-queue"}) {
    for (const char* cores : {"cores = 1", "cores = 2"}) {
      // Every job finds all five idle. The standard error of a share is 0.003.
      const Trial trial =
          validate(measuring(20000) + element("source", "web", "arrivals = '1s'\nwork = 0.5\nto = 'front'") +
                   front(policy) + app(std::string("count = 5\n") + cores));
      for (const char* copy : {"app-0", "app-2", "app-4"}) {
        EXPECT_NEAR(trial.value(std::string(copy) + ".throughput"), 0.2, 0.012) << policy;
      }
    }
  }
}

TEST_F(Balancers, AStaleViewChangesOnlyAtItsPeriod) {
  for (const Engine engine : both_engines) {
    for (const char* policy : {"shortest-queue", "least-work", "idle-queue"}) {
      // At 10 s it sees the first job, and until 20 s nothing else. Then it sees three against one.
      const auto all = places("1,100\n11,100\n12,100\n13,100\n21,100\n22,100\n",
                              front(policy, "to = 'app'\nstale = 10") + app("count = 2"), engine);
      EXPECT_THAT(std::vector(all.begin() + 1, all.begin() + 4), testing::Each(Not(all[0])));
      if (policy != std::string("idle-queue")) {
        EXPECT_THAT(std::vector(all.begin() + 4, all.end()), testing::Each(all[0]));
      }
    }
  }
}

TEST_F(Balancers, ComeCloseToTheirApproximations) {
  // Mitzenmacher's Table 1 gives 2.6140 for two choices at load 0.9.
  const Trial two = validate(web(450) + front("power-of-d") + app("count = 500"));
  EXPECT_NEAR(two.predicted("web.response_time", "mean-field"), 2.6140, 1e-4);
  EXPECT_EQ(two.check("web.response_time", "mean-field").verdict, Verdict::agrees);
  const Trial shortest = validate(web(1) + front("shortest-queue") + app("count = 2"));
  EXPECT_EQ(shortest.check("web.response_time", "level-queues").verdict, Verdict::agrees);
}

TEST_F(Balancers, WithWorkAreAQueueOfTheirOwn) {
  for (const Engine engine : both_engines) {
    const Trial trial = validate(
        web(1) + front("random", "to = 'app'\nwork = " + exponential(0.5)) + app("count = 2"), engine);
    EXPECT_THAT(trial.predicted("web.response_time", "jackson"), close_to(1 + 2, 1e-12));
    trial.expect_exact("web.response_time", "jackson");
  }
}

TEST_F(Balancers, ClaimNoExactnessThatTheyBreak) {
  analyze(web(1) + front("least-work", "to = 'app'\nstale = 1") + app("count = 2"))
      .expect_note("web.response_time", "erlang-c", "up to 1 s ago");
  analyze(web(1) + front("least-work") + app("count = 2\ncores = 2"))
      .expect_note("web.response_time", "erlang-c", "while a core of another is free");
  analyze(web(1) + front("least-work") + app("count = 2") +
          poisson("other", 0.1, "to = 'app'\nwork = " + exponential(1)))
      .expect_note("web.response_time", "erlang-c", "front looks at the queues");
  analyze(web(1) + front("round-robin", "to = 'app'\nwork = 0.1") + app("count = 2"))
      .expect_note("app.response_time", "two-moment", "front");
}

TEST_F(Balancers, AreStableByWhatTheirRuleCanDo) {
  const std::string vms = element("vm", "slow", "count = 3") + element("vm", "fast", "speed = '10Gf'");
  const std::string to = "to = ['slow', 'fast']";
  EXPECT_THAT(refused(web(8) + front("round-robin", to) + vms), HasSubstr("the VM \"slow\" has load 2"));
  EXPECT_THAT(refused(web(8) + front("power-of-d", to) + vms),
              HasSubstr("its 3 slowest targets for 50% of the jobs"));
  EXPECT_EQ(analyze(web(8) + front("round-robin", to + "\nweights = 'capacity'") + vms).status(), 0);
  EXPECT_EQ(analyze(web(12.9) + front("shortest-queue", to) + vms).status(), 0);
  EXPECT_THAT(refused(web(13.1) + front("shortest-queue", to) + vms), HasSubstr("has load 1.008"));
  EXPECT_THAT(refused(web(2) + front("random", to + "\nwork = 1") + vms),
              HasSubstr("the balancer \"front\" has load 2"));
}

TEST_F(Balancers, RefuseBadKeysByName) {
  EXPECT_THAT(refused(web(1) + front("shortest") + app()), HasSubstr("shortest-queue"));
  EXPECT_THAT(refused(web(1) + front("random", "to = 'ap'") + app()), HasSubstr("did you mean \"app\""));
  EXPECT_THAT(refused(web(1) + front("random", "to = 'app'\nweights = [1, 2]") + app("count = 3")),
              HasSubstr("2 weights"));
  EXPECT_THAT(refused(web(1) + front("random", "to = 'app'\nweights = { app-3 = 2 }") + app("count = 3")),
              HasSubstr("app-3"));
  EXPECT_THAT(refused(web(1) + front("random", "to = 'front'") + app()),
              HasSubstr("no job can leave the loop through \"front\""));
}

}  // namespace
}  // namespace queuegrid
