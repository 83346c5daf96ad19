// Neither an atom of a distribution nor one seed's luck decides a size.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

class SizeEvidence : public Command {
 protected:
  Json ask(const std::string& arguments) {
    return Json::parse(run("queuegrid " + arguments + " --format json"));
  }

  void write_fixed_work() {
    write("fixed.toml", R"(
      source = [{ name = "web", arrivals = { law = "exponential", rate = 5 }, work = "1s", to = "app" }]
      vm = [{ name = "app" }])");
  }

  /// 30 jobs of 2 s, half a second apart, each of which picks a copy at random.
  void write_random_copies() {
    std::string rows = "arrival,work\n";
    for (int job = 0; job < 30; ++job) {
      rows += fmt::format("{},2\n", job / 2.0);
    }
    write("jobs.csv", rows);
    write("copies.toml", R"(
      source = [{ name = "web", file = "jobs.csv", to = "app" }]
      vm = [{ name = "app" }])");
  }
};

TEST_F(SizeEvidence, APercentileOnAnAtomIsDecidedByTheShareOfJobs) {
  // In M/D/10 at 5 jobs a second 96.7% of the jobs do not wait, and in M/D/9 93% (Crommelin's equations).
  write_fixed_work();
  for (const std::string options :
       {"--engine direct --seed 1", "--engine direct --seed 2", "--engine simgrid"}) {
    const Json result =
        ask("size fixed.toml --vary app.cores --target 'app.response_time_p95<=1s' " + options);
    EXPECT_EQ(result["size"]["value"], 10) << options;
  }
}

TEST_F(SizeEvidence, NoSizeGetsStrictlyBelowTheAtom) {
  write_fixed_work();
  EXPECT_EQ(
      ask("size fixed.toml --vary app.cores --target 'app.response_time_p95<1s' --engine direct")["size"]
                                                                                                 ["value"],
      nullptr);
}

TEST_F(SizeEvidence, AJobListWithRandomChoicesGivesOneSizeForAllSeeds) {
  // Over the choices, the mean is 2.499 s with 9 copies and 2.427 s with 10, by a recursion on one copy's
  // backlog.
  write_random_copies();
  const std::string size = "size copies.toml --vary app.count --target 'web.response_time<=2.45s' ";
  for (int seed = 1; seed <= 12; ++seed) {
    const Json result =
        ask(size + fmt::format("--engine {} --seed {}", seed == 1 ? "simgrid" : "direct", seed));
    EXPECT_EQ(result["size"]["value"], 10) << seed;
    EXPECT_EQ(result["size"]["decided_by"], "simulation");
  }
}

TEST_F(SizeEvidence, SuchAListHasAnIntervalAndTheLogOfItsFirstReplication) {
  write_random_copies();
  const Json time =
      ask("simulate copies.toml --set app.count=9 --precision 0.5% --engine direct --job-log log.csv")
          ["metrics"]["web.response_time"]["simulated"];
  EXPECT_NEAR(time["value"], 2.499, 2 * time["half_width"].get<double>());
  EXPECT_LE(time["half_width"], 0.005 * 2.52);
  EXPECT_EQ(run("cut -d, -f1 log.csv | sort | uniq -c | xargs"), "30 0 1 replication");
}

TEST_F(SizeEvidence, AListWithNothingRandomIsDecidedByItsReplay) {
  // Four jobs are in service at once.
  write_random_copies();
  const Json result = ask("size copies.toml --vary app.cores --target 'web.response_time<=2s'");
  EXPECT_EQ(result["size"]["value"], 4);
  EXPECT_EQ(result["size"]["decided_by"], "replay");
}

TEST_F(SizeEvidence, AnEstimatedLoadNeitherAddsNorSavesACore) {
  // The gate loses every second job in the first system, and none in the second. An estimate says 1/6 and
  // 44%.
  const auto cores_for = [&](const std::string& sources, double work) {
    write("gate.toml", fmt::format(R"(source = [{}]
      vm = [{{ name = "gate", waiting_room = 0, to = "app" }}, {{ name = "app", work = {} }}])",
                                   sources, work));
    return ask(
        "size gate.toml --vary app.cores --target 'app.response_time<=1h' --engine direct")["size"]["value"];
  };
  EXPECT_EQ(cores_for(R"({ name = "x", arrivals = 1, work = 0.1, to = "gate" },
                         { name = "y", arrivals = 1, work = 0.1, to = "gate" })",
                      2.8),
            3);
  EXPECT_EQ(cores_for(R"({ name = "x", arrivals = 1, work = 0.8, to = "gate" })", 3.2), 4);
}

}  // namespace
}  // namespace queuegrid
