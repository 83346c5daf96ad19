// The simulation and the formulas share no code, so their agreement is evidence for both.

#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

struct Case {
  std::string method;  ///< must be exact here
  std::string scenario;
};

std::vector<Case> exact_cases() {
  const std::string poisson = source("a", exponential(1), exponential(1), "deadline = 3");
  const std::string mixed =
      source("a", exponential(4), law("lognormal", 1, 1.5)) + source("b", exponential(1), "0.4");
  const std::string weighted = source("a", exponential(4), exponential(1), "weight = 3") +
                               source("b", exponential(1), exponential(0.4));
  const std::string bursts = law("ge", 0.5, 4);
  return {
      {"erlang-c", poisson + source("b", exponential(0.5), exponential(1)) + app("cores = 2\ncount = 2")},
      {"erlang-c", "platform = 'p.xml'\n" + poisson + app("count = 3\ncores = 1")},
      {"erlang-b", mixed + app("cores = 2\nwaiting_room = 0")},
      {"pollaczek-khinchine", mixed + app()},
      {"pollaczek-khinchine", source("a", bursts, law("weibull", 0.3, 0.5)) + app()},
      {"pollaczek-khinchine", source("a", exponential(2), law("ge", 1, 3)) + app()},
      {"pollaczek-khinchine", mixed + app("discipline = 'gps'\ncores = 2")},
      {"processor-sharing", mixed + app("discipline = 'ps'")},
      {"processor-sharing", mixed + app("discipline = 'ps'\ncores = 2\nwaiting_room = 1\nspeed = '400Mf'")},
      {"ge-exponential", source("a", bursts, exponential(1), "deadline = 3") + app("cores = 3")},
      {"ge-exponential", "platform = 'p.xml'\n" +
                             source("a", bursts, exponential(1), "deadline = 2\ncount = 2") +
                             app("count = 2\nwaiting_room = 4")},
      {"ge-phase-type",
       source("a", bursts, law("hyperexponential", 1, 3)) + app("cores = 3\nwaiting_room = 5")},
      {"ge-phase-type", source("a", exponential(0.5), law("erlang", 1, 0.5)) + app("cores = 3")},
      {"gps-chain", weighted + app("discipline = 'gps'")},
      {"discriminatory-sharing", weighted + app("discipline = 'weighted-pps'")},
  };
}

Bench& with_platform(Bench& bench) {
  bench.write("p.xml",
              "<platform version='4.1'><zone id='z' routing='Full'><host id='a' speed='1Gf' core='2'/>"
              "<host id='b' speed='2Gf' core='2'/></zone></platform>");
  return bench;
}

TEST(Agreement, EveryExactFormulaAgreesAndNoneOfItsValuesIsContradicted) {
  Bench bench;
  std::vector<Outcome> outcomes;
  for (const Case& each : exact_cases()) {
    const Trial trial = with_platform(bench).validate(each.scenario + measuring(3e6));
    EXPECT_EQ(trial.check("app.jobs", each.method).prediction.kind, Kind::exact);
    EXPECT_EQ(trial.check("app.jobs", each.method).verdict, Verdict::agrees) << trial.table();
    outcomes.push_back(trial.outcome);
  }
  compare(outcomes);
  EXPECT_EQ(exit_status(outcomes), 0) << to_table(outcomes, false);
}

TEST(Agreement, AnOrdinaryVmAlwaysGetsAPredictionNearTheTruth) {
  Bench bench;
  for (const char* discipline : {"fcfs", "ps", "gps", "weighted-pps"}) {
    const bool by_weight = discipline == std::string("gps") || discipline == std::string("weighted-pps");
    for (const char* shape : {"", "waiting_room = 4", "cores = 2\nspeed = '500Mf'",
                              "cores = 2\nspeed = '500Mf'\nwaiting_room = 4"}) {
      const Trial trial = bench.validate(
          measuring(3e5) + source("a", law("gamma", 2, 0.5), law("lognormal", 0.6, 0.5)) +
          source("b", law("uniform", 2, 0.3), exponential(0.5)) + source("c", law("weibull", 3, 1.5), "0.5") +
          app(fmt::format("discipline = '{}'\n{}", discipline, shape)));
      const std::vector<Check>& checks = trial.metric("app.response_time").checks;
      if (by_weight && std::string_view(shape).starts_with("cores")) {
        EXPECT_THAT(checks,
                    testing::IsEmpty());  // a class holds at most one core, which no formula here knows
        continue;
      }
      ASSERT_FALSE(checks.empty()) << discipline << shape;
      EXPECT_EQ(checks[0].prediction.kind, Kind::approximation);
      EXPECT_LT(std::abs(checks[0].relative_error.value()), 0.3)
          << trial.table();  // crude ones are documented
      EXPECT_EQ(trial.status(), 0) << trial.table();
    }
  }
}

TEST(Agreement, ResponseTimeScalesWithTheHostsSpeed) {
  Bench bench;
  for (const auto& [host, response] : {std::pair("a", 2.0), std::pair("b", 2.0 / 3)}) {  // 1 / (speed - 0.5)
    const Trial trial = with_platform(bench).validate(
        "platform = 'p.xml'\n" + source("s", exponential(2), "{ law = 'exponential', mean = '1Gf' }") +
            app(fmt::format("hosts = '{}'", host)),
        Engine::simgrid);
    EXPECT_NEAR(trial.predicted("s.response_time", "erlang-c"), response, 1e-12);
    EXPECT_EQ(trial.check("s.response_time", "erlang-c").verdict, Verdict::agrees);
  }
}

TEST(Agreement, ThePapersClassMeansFitWeightedPpsButNotGps) {
  const auto table_one = [](const std::string& discipline) {
    std::vector<Outcome> outcomes{study(
        "scenarios/gps-table1.toml",
        {.overrides = {{"vm.discipline", discipline, "--set"}}, .simulation = {.engine = Engine::direct}})};
    compare(outcomes);
    return Trial{outcomes[0]};
  };
  const Trial gps = table_one("gps");
  const Trial pps = table_one("weighted-pps");
  for (const auto& [name, under_gps, under_pps, published] :
       {std::tuple("vm.gold.jobs", 1.09, 3.42, 2.975), std::tuple("vm.silver.jobs", 0.87, 3.26, 2.975),
        std::tuple("vm.bronze.jobs", 16.8, 12.1, 11.902)}) {
    EXPECT_THAT(gps.value(name), close_to(under_gps, 0.04));  // twice the precision asked for
    EXPECT_THAT(pps.value(name), close_to(under_pps, 0.04));
    EXPECT_NEAR(gps.predicted(name, "gps-heavy-traffic"), published, 5e-4);
    EXPECT_EQ(gps.check(name, "gps-heavy-traffic").verdict, Verdict::differs);
  }
}

}  // namespace
}  // namespace queuegrid
