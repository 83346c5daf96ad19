#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

class Size : public Command {
 protected:
  Json ask(const std::string& arguments) {
    return Json::parse(run("cd $R; queuegrid " + arguments + " --engine direct --format json"));
  }

  /// The least of these sizes at which a long run of each in turn gives at most `bound`.
  int brute_force(const std::string& scenario, const std::string& key, const std::string& metric,
                  double bound, int from) {
    for (int size = from; size < from + 20; ++size) {
      const Json metrics =
          ask(fmt::format("simulate {} --set {}={} --jobs 2e6 --seed 99", scenario, key, size))["metrics"];
      if (metrics[metric]["simulated"]["value"] <= bound) {
        return size;
      }
    }
    return -1;
  }
};

/// The mean time in M/M/n by the textbook's sum.
double mmn_time(int cores, double rate, double work) {
  const double load = rate * work;
  double term = 1;
  double sum = 0;
  for (int busy = 0; busy < cores; ++busy) {
    sum += term;
    term *= load / (busy + 1);
  }
  const double all_busy = term / (1 - load / cores);
  return work + all_busy / (sum + all_busy) * work / (cores - load);
}

TEST_F(Size, AnExactFormulaDecidesTheCores) {
  for (const double bound : {0.5, 0.25, 0.21, 0.2001}) {
    int least = 5;
    while (mmn_time(least, 20, 0.2) > bound) {
      ++least;
    }
    const Json result = ask(fmt::format(
        "size scenarios/checkout.toml --vary app.cores --target 'web.response_time<={}s'", bound));
    EXPECT_EQ(result["size"]["value"], least);
    EXPECT_EQ(result["size"]["decided_by"], "formula");
    EXPECT_THAT(result["metrics"]["web.response_time"]["simulated"]["value"].get<double>(),
                close_to(mmn_time(least, 20, 0.2), 0.05));
  }
}

TEST_F(Size, CopiesSpeedRoomAndNodesMatchHandFormulas) {
  const std::string one = "size scenarios/checkout.toml --set app.cores=1 ";
  // Each of n copies takes 1 / (5 - 20/n): 0.36 s for nine, and 0.33 s for ten.
  EXPECT_EQ(ask(one + "--vary app.count --target 'web.response_time<=350ms'")["size"]["value"], 10);
  // 1 / (5 s - 20) is 0.1 at six times the speed.
  EXPECT_THAT(
      ask(one + "--vary app.speed --target 'web.response_time<=100ms'")["size"]["value"].get<double>(),
      close_to(6e9, 1e-5));
  // At load 1, a share 1 / (room + 2) is lost.
  EXPECT_EQ(
      ask(one +
          "--set web.arrivals.rate=5 --vary app.waiting_room --target 'app.blocking<=3%'")["size"]["value"],
      32);
  // A node carries 195.2 clients, so 64.04 nodes would be 80% busy; the updates add 0.05%.
  EXPECT_EQ(ask("size scenarios/scheduler-ring.toml --set tier.structure=full-table --vary tier.nodes "
                "--target 'tier.utilization<=80%'")["size"]["value"],
            65);
}

TEST_F(Size, SimulationDecidesWithoutOneAndMatchesBruteForce) {
  const std::string scenario =
      R"(scenarios/checkout.toml --set 'web.work={law="lognormal",mean="200ms",scv=2}')";
  for (const auto& [metric, bound] :
       {std::pair("web.response_time", 0.225), std::pair("app.waiting_time_p99", 0.12)}) {
    const Json result =
        ask(fmt::format("size {} --vary app.cores --target '{}<={}s'", scenario, metric, bound));
    EXPECT_EQ(result["size"]["decided_by"], "simulation");
    EXPECT_EQ(result["size"]["value"], brute_force(scenario, "app.cores", metric, bound, 5));
    const Json& simulated = result["metrics"][metric]["simulated"];
    EXPECT_LE(simulated["value"].get<double>() + simulated["half_width"].get<double>(), bound);
  }
}

TEST_F(Size, TheHardestOfSeveralTargetsDecides) {
  EXPECT_EQ(ask("size scenarios/checkout.toml --vary app.cores --target 'web.response_time<=1s' --target "
                "'app.utilization<=30%'")["size"]["value"],
            14);
}

TEST_F(Size, FindsTheCopiesThatStopShortOfASlowHost) {
  const auto least = [&](const char* slow, const char* bound) {
    std::string hosts;
    for (int host = 0; host < 10; ++host) {
      hosts += fmt::format("<host id='h{}' speed='{}'/>", host, host == 3 ? slow : "2Gf");
    }
    write("p.xml", "<platform version='4.1'><zone id='z' routing='Full'>" + hosts + "</zone></platform>");
    return ask(fmt::format(
        "size scenarios/checkout.toml --platform $T/p.xml --set app.cores=1 --set web.arrivals.rate=0.9 "
        "--set web.work.mean=1s --vary app.count --target 'web.response_time<={}' --jobs 1000",
        bound))["size"]["value"];
  };
  // On fast hosts, each of n copies takes 1 / (2 - 0.9/n): 0.645 s for two, and 0.588 s for three.
  EXPECT_EQ(least("1Gf", "0.6s"), 3);
  EXPECT_EQ(least("0.2Gf", "0.6s"), 3);
}

TEST_F(Size, FindsASizeBetweenTooFewAndFloodingTheNextStage) {
  write("s.toml", R"(source = [{ name = "s", arrivals = { law = "exponential", rate = 20 }, to = "v" }]
vm = [{ name = "v", cores = 4, waiting_room = 0, work = { law = "exponential", rate = 5 }, to = "w" },
      { name = "w", work = { law = "exponential", rate = 18 } }])");
  const std::string command =
      "size $T/s.toml --precision 5% --target 's.throughput>=15' --target 's.response_time<=1s' --vary ";
  // By Erlang B, 4, 5 and 6 cores pass on 13.8, 16.0 and 17.7 jobs a second, and w serves 18.
  EXPECT_EQ(ask(command + "v.cores")["size"]["value"], 5);
  // Four cores lose a quarter at 3.403 erlangs, which is 1.175 times the speed.
  EXPECT_THAT(ask(command + "v.speed")["size"]["value"].get<double>(), close_to(1.175e9, 0.03));
}

TEST_F(Size, StartsFromAsManyCopiesAsThereAreReplicas) {
  write("s.toml", R"(source = [{ name = "s", arrivals = "10s", work = "1s", to = "b" }]
balancer = [{ name = "b", policy = "random", replicas = 3, to = "v" }]
vm = [{ name = "v", count = 8 }])");
  EXPECT_EQ(ask("size $T/s.toml --vary v.count --target 's.response_time<=2s' --jobs 1000")["size"]["value"],
            3);
}

TEST_F(Size, AnUnreachableTargetGivesTheBestValue) {
  const std::string command =
      "size scenarios/checkout.toml --vary app.cores --target 'web.response_time<=150ms'";
  EXPECT_TRUE(ask(command)["size"]["value"].is_null());
  EXPECT_THAT(run("cd $R; queuegrid " + command),
              AllOf(HasSubstr("No app.cores meets"), HasSubstr("200.0 ms")));
}

TEST_F(Size, ATraceIsSizedFromItsReplay) {
  // A second without service leaves 2 Mbit, which arrives at 10 Mbit/s for 0.25 s. At 4 Mbit/s the cloud's
  // backlog rises to 1.5 Mbit and is gone 0.75 s later: 0.375 Mbit over the 2 s, or 187.5 ms.
  write("trace.csv", "time,rate (Mbps)\n0,0\n1,10\n");
  const Json result = ask("replay $T/trace.csv --rate 2Mbps --target 187.5ms");
  EXPECT_EQ(result["size"]["decided_by"], "replay");
  EXPECT_THAT(result["size"]["value"].get<double>(), close_to(4e6, 1e-5));
  EXPECT_EQ(result["metrics"]["cloud.effective_capacity"]["predictions"].size(), 2);
}

TEST_F(Size, InOnePassOnlyWhatArrivesCountsAsUse) {
  // The device sends 2 Mbit in the first second and nothing in the second. A cloud of 1.5 Mbit/s holds up to
  // 0.5 Mbit for 4/3 s: 1/6 Mbit over the 2 s, at a mean input of 1 Mbit/s.
  write("trace.csv", "time,rate (Mbps)\n0,10\n1,0\n");
  const Json result = ask("replay $T/trace.csv --rate 2Mbps --one-pass --target 0.16666667s");
  EXPECT_THAT(result["size"]["value"].get<double>(), close_to(1.5e6, 1e-5));
  EXPECT_NEAR(result["metrics"]["cloud.effective_utilization"]["simulated"]["value"], 2.0 / 3, 1e-5);
}

TEST_F(Size, TheSearchCrossesAPlateau) {
  // Ten jobs of 10 s share a core, and all end at once.
  run("(echo arrival,work,deadline; for _ in {1..10}; do echo 0,10,2; done) > jobs.csv");
  write("s.toml",
        "source = [{ name = 'b', file = 'jobs.csv', to = 'r' }]\nvm = [{ name = 'r', discipline = 'ps' }]");
  EXPECT_THAT(
      ask("size $T/s.toml --vary r.speed --target 'b.deadline_miss<=0'")["size"]["value"].get<double>(),
      close_to(50e9, 1e-5));
}

TEST_F(Size, TargetsAtTheExtremes) {
  EXPECT_THAT(ask("size scenarios/offloading.toml --vary cloud.capacity --target 'cloud.response_time<=10s' "
                  "--jobs 20000")["size"]["value"]
                  .get<double>(),
              close_to(2.002e6, 1e-6));
  EXPECT_TRUE(ask("size scenarios/checkout.toml --set app.waiting_room=0 --vary app.cores --target "
                  "'app.blocking<=0' --jobs 2000")["size"]["value"]
                  .is_null());
}

TEST_F(Size, ABoundIsMetOnlyWhereItIsReached) {
  const auto cores = [&](const std::string& target) {
    return ask("size scenarios/checkout.toml --jobs 2000 --vary app.cores --target '" + target +
               "'")["size"]["value"];
  };
  // The load is four cores, and the work alone takes 200 ms.
  EXPECT_EQ(cores("app.utilization<=80%"), 5);
  EXPECT_EQ(cores("app.utilization<80%"), 6);
  for (const char* target :
       {"web.response_time<=200ms", "web.response_time<200ms", "app.immediate_service>=100%"}) {
    EXPECT_TRUE(cores(target).is_null()) << target;
  }
}

TEST_F(Size, SaysWhenTheAnswerLosesJobs) {
  const std::string command =
      "cd $R; queuegrid size scenarios/checkout.toml --engine direct --set app.waiting_room=10 --vary "
      "app.cores --target 'web.response_time<=3s'";
  // One core serves 5 of the 20 jobs a second.
  EXPECT_THAT(run(command), testing::ContainsRegex("app.cores = 1 is .* But web.loss is 7[45]"));
  EXPECT_THAT(run(command + " --target 'web.loss<=5%'"), testing::Not(HasSubstr("But web.loss")));
}

TEST_F(Size, PricesCanBeReplaced) {
  write("prices.csv",
        "static,burstable,capacity "
        "(Mbps),static_price,burstable_price,surplus_price,baseline\nsteady,spiky,50,1,0.25,9,50%\n");
  const std::string command =
      "cd $R; queuegrid size scenarios/offloading.toml --vary cloud.capacity --target "
      "'cloud.response_time<=100ms'";
  EXPECT_THAT(run(command), HasSubstr("t3.xlarge, at 0.1664 an hour"));
  EXPECT_THAT(run(command + " --prices $T/prices.csv"), HasSubstr("spiky, at 0.25 an hour"));
}

TEST_F(Size, RefusesWhatItCannotSize) {
  for (const auto& [options, message] : std::vector<std::pair<std::string, std::string>>{
           {"--vary app.core --target 'web.response_time<=1s'", "did you mean \"app.cores\""},
           {"--vary app.cores --target 'web.response_time<=1s' --max 3",
            "--max 3: error: no app.cores up to 3"},
           {"--vary app.cores --target web.response_time=1s", "has no <= or >="},
           {"--vary app.cores --target 'web.respons_time<=1s'", "did you mean \"web.response_time\""},
           {"--vary app.cores --target 'web.response_time<=1MB'", "no usable value"}}) {
    EXPECT_EQ(shell("queuegrid size scenarios/checkout.toml " + options), 2);
    EXPECT_THAT(err(), HasSubstr(message));
  }
}

}  // namespace
}  // namespace queuegrid
