#include "model/placement/placement.hpp"
#include "model/read/scenario_reader.hpp"
#include "model/stability/stability.hpp"
#include "model/system/metrics.hpp"
#include "model/tests/support.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

const char* const plain = R"([[source]]
name = "web"
arrivals = { law = "ge", rate = 4, scv = 3 }
work = { law = "gamma", mean = "200ms", scv = 0.5 }
to = "app"
[[vm]]
name = "app"
)";

Scenario read(const std::string& text, const std::vector<std::string>& changes = {}) {
  Scratch scratch;
  std::vector<Override> overrides;
  for (const std::string& change : changes) {
    const std::size_t equals = change.find('=');
    overrides.push_back({change.substr(0, equals), change.substr(equals + 1), "--set " + change});
  }
  return read_scenario(scratch.write("s.toml", text), overrides);
}

TEST(ScenarioReader, ReadsValuesAndDefaults) {
  const Scenario scenario = read(plain);
  EXPECT_EQ(scenario.sources[0].arrivals.mean, 0.25);
  EXPECT_EQ(scenario.sources[0].work.value_or(Law{}).mean, 0.2);
  EXPECT_EQ(scenario.vms[0].cores, 1);
  EXPECT_EQ(scenario.vms[0].discipline, Discipline::fcfs);
  EXPECT_EQ(scenario.run.precision, 0.02);
  EXPECT_EQ(scenario.run.max_jobs, 50'000'000);
}

TEST(ScenarioReader, NotesHowItReadAnEmpiricalLaw) {
  const auto notes = [](const std::string& samples) {
    Scratch scratch;
    const std::string file = scratch.write("e.csv", samples);
    return read(plain, {"web.work={ law = 'empirical', file = '" + file + "' }"}).notes;
  };
  EXPECT_THAT(notes("0\n0.1\n0.2\n"), ElementsAre(HasSubstr("is its only 0"), HasSubstr("a mean of 0.1 s")));
  EXPECT_THAT(notes("0\n0\n0.6\n"), ElementsAre(HasSubstr("a mean of 0.2 s")));
}

TEST(ScenarioReader, AppliesOverrides) {
  const Scenario scenario = read(plain, {"app.cores=8", "app.discipline=weighted-pps", "web.arrivals.mean=2s",
                                         "run.jobs=1e6", "app.work=5Mf"});
  EXPECT_EQ(scenario.vms[0].cores, 8);
  EXPECT_EQ(scenario.vms[0].discipline, Discipline::weighted_pps);
  EXPECT_EQ(scenario.sources[0].arrivals.mean, 2);
  EXPECT_EQ(work_at(scenario.vms[0], scenario.sources[0])->mean, 0.005);
  EXPECT_EQ(scenario.run.jobs, 1'000'000);
}

TEST(ScenarioReader, SaysHowItReadABareGap) {
  EXPECT_THAT(read(plain, {"web.arrivals=5"}).notes, ElementsAre(HasSubstr("one job every 5 s")));
  EXPECT_EQ(read(plain, {"web.arrivals=5/s"}).sources[0].arrivals.mean, 0.2);
}

TEST(ScenarioReader, GivesFileLineCauseAndFix) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"coers = 2", "s.toml:8:1: error: unknown key \"coers\" in [[vm]]\n  fix: did you mean \"cores\"?"},
      {"cores = 2.5", "s.toml:8:9: error: cores is 2.5, which is not a usable count\n  fix: write a whole"},
      {"speed = -1", "s.toml:8:9: error: speed is -1, which is negative"},
      {"speed = inf", "speed is inf, which is not a finite number"},
      {"speed = nan", "speed is nan, which is not a finite number"},
      {"speed = \"3ms\"", "not a number with a known unit"},
      {"cores = ", "s.toml:8:9: error: this is not valid TOML"},
      {"discipline = \"efd\"", "s.toml:8:14: error: discipline is \"efd\", which is not a known discipline"},
      {"[[vm]]\nname = \"web\"", "is also the name at"},
      {"count = 2\n[[vm]]\nname = \"app-1\"",
       "s.toml:10:8: error: the name \"app-1\" is also that of a copy"},
      {"[[vm]]\nname = \"a.b\"", "cannot be a name"},
      {"[[vm]]\ncores = 1", "s.toml:8:1: error: [[vm]] has no name"},
      {"[run]\nprecision = 2", "is 100% or more"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { return read(plain + entry.first + "\n"); }), HasSubstr(entry.second));
  }
}

TEST(ScenarioReader, BlamesTheOptionForABadOverride) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"app.cores=0", "cores is 0"},
      {"ap.cores=2", "nothing named \"ap\""},
      {"app.core=2", "unknown key \"core\""},
      {"web.to=ap", "not the name of any [[vm]]"},
      {"web.arrivals.scv=0.5", "the ge law cannot have"},
      {R"(web.work={law="erlang",mean=1,scv=0.4})", "whole number of stages"},
      {R"(web.work={law="gamma",mean=1})", "the gamma law has no scv"},
      {R"(web.work={law="exponential",mean=1,rate=1})", "both a mean and a rate"},
      {R"(web.arrivals={law="mmpp",rates=[1,2],generator=[[-1,2],[1,-1]]})", "sums to 1 instead of 0"},
      {R"(web.arrivals={law="mmpp",rates=[1,2],generator=[[0,0],[0,0]]})", "has separate parts"},
      {R"(web.arrivals={law="mmpp",rates=[1,2],generator=[[-1,1]]})", "does not fit the rates"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { return read(plain, {entry.first}); }),
                AllOf(testing::StartsWith("--set " + entry.first + ": error"), HasSubstr(entry.second)));
  }
}

Scenario placed(const std::string& text, const std::vector<std::string>& changes = {}) {
  Scenario scenario = read(text, changes);
  scenario.platform = {.file = "p.xml", .hosts = {{"a", 1e9, 2}, {"node-1", 2e9, 2}, {"node-2", 4e9, 2}}};
  place_vms(scenario);
  solve_traffic(scenario);
  return scenario;
}

TEST(Placement, DealsHostsInNameOrderFromOneVmToTheNext) {
  const Scenario scenario = placed(plain + std::string(R"(count = 2
[[vm]]
name = "pinned"
count = 3
hosts = "node-*"
speed = "3Gf"
[[vm]]
name = "db"
count = 2)"));
  std::vector<std::string> hosts;
  for (const Vm& vm : scenario.vms) {
    std::ranges::transform(vm.seats, std::back_inserter(hosts),
                           [&](const CopyPlacement& seat) { return host_at(scenario, seat.host)->name; });
  }
  EXPECT_THAT(hosts, ElementsAre("a", "node-1", "node-1", "node-2", "node-1", "node-2", "a"));
  EXPECT_EQ(scenario.vms[1].seats[0].speed, 2e9);
  EXPECT_EQ(scenario.vms[1].seats[1].speed, 3e9);
  EXPECT_THAT(find_hardware_effect(scenario, scenario.vms[1]).value_or(Problem{}).cause,
              HasSubstr("pinned overfills the host \"node-1\" (3 cores wanted, 2 there)"));
}

TEST(Placement, RefusesAnUnknownHost) {
  EXPECT_THAT(refusal([] { return placed(plain + std::string("hosts = \"nod-1\"")); }),
              AllOf(HasSubstr("s.toml:8:9"), HasSubstr("did you mean \"node-1\"")));
}

TEST(Stability, NamesTheVmAndItsLoad) {
  const auto verdict = [](const std::vector<std::string>& changes) {
    return refusal<UnstableError>([&] { require_steady_state(placed(plain, changes)); });
  };
  EXPECT_THAT(verdict({"web.arrivals.rate=5"}), HasSubstr("\"app\" on the host \"a\" has load 1 and"));
  EXPECT_EQ(verdict({"web.arrivals.rate=5", "app.waiting_room=3"}), "accepted");
  EXPECT_EQ(verdict({"web.arrivals.rate=5", "app.hosts=node-1"}), "accepted");
  EXPECT_THAT(verdict({"web.arrivals.rate=6", "app.cores=2", "app.discipline=gps"}),
              HasSubstr("at most one core, and \"web\" puts load 1.2"));
}

TEST(Metrics, CoverSourcesVmsClassesAndCopies) {
  const Scenario scenario = read(plain, {"app.count=2", "web.deadline=1s", "run.watch=app.blockng"});
  const std::vector<Metric> metrics = list_metrics(scenario);
  EXPECT_EQ(metrics.size(), 7 + 4 * 18);
  for (const char* name : {"web.loss", "app.workload", "app.web.waiting_time_p95", "app-1.deadline_miss"}) {
    EXPECT_THAT(metrics, Contains(testing::Field(&Metric::name, name)));
  }
  EXPECT_THAT(refusal([&] { return watched_metrics(scenario, metrics); }),
              HasSubstr("did you mean \"app.blocking\""));
}

}  // namespace
}  // namespace queuegrid
