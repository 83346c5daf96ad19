#include "validation/run/replay.hpp"
#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

const std::string on_off = "rate = '10Mbps'\nmean_good = 1\nmean_bad = 0.5";
const std::string four_states =
    "rates = [0, '1Mbps', '4Mbps', '9Mbps']\n"
    "generator = [[-1, 0.7, 0.3, 0], [0.2, -0.9, 0.5, 0.2], [0.1, 0.6, -1.2, 0.5], [0.3, 0, 0.5, -0.8]]";

class Fluid : public testing::TestWithParam<Engine>, protected Bench {
 protected:
  /// A channel that replays these rates, in Mbit/s, for a second each.
  std::string replaying(const std::string& name, std::string rates, const std::string& keys = "") {
    std::ranges::replace(rates, ' ', '\n');
    write(name + ".csv", "rate (Mbps)\n" + rates);
    return channel(name, fmt::format("trace = '{}.csv'\n{}", name, keys));
  }
  Trial run(const std::string& scenario) { return validate(scenario, GetParam()); }
};

INSTANTIATE_TEST_SUITE_P(Engines, Fluid, testing::Values(Engine::simgrid, Engine::direct),
                         [](const auto& run) { return std::string(name_of(run.param)); });

TEST_P(Fluid, ALoopedTraceGivesTheTrianglesWorkedOutByHand) {
  // The device's backlog has height 2 and base 1.25, and the cloud's 1.5 and 1, wherever the outage lies.
  for (const char* rates : {"0 10 10 10", "10 10 10 0"}) {
    const Trial trial =
        run(replaying("c", rates) + device("d", "c", 3, "local_capacity = '1Mbps'") + cloud(4));
    for (const auto& [name, value] :
         std::vector<std::pair<std::string, double>>{{"d.backlog", 0.3125e6},
                                                     {"d.backlog_max", 2e6},
                                                     {"d.waiting_time", 0.3125 / 3},
                                                     {"d.backlogged", 0.3125},
                                                     {"d.offload_scv", 1.25},
                                                     {"cloud.backlog", 0.1875e6},
                                                     {"cloud.response_time", 0.09375},
                                                     {"cloud.utilization", 0.5}}) {
      EXPECT_THAT(trial.value(name), close_to(value, 1e-12)) << name;
      EXPECT_EQ(trial.estimate(name).half_width, 0);
    }
    EXPECT_EQ(trial.check("cloud.backlog", "fluid-tandem").prediction.kind, Kind::approximation);
  }
}

TEST_P(Fluid, OnePassStartsEmptyAndNeedsNoSteadyState) {
  const Trial trial = run(replaying("c", "3 0", "loop = false") + device("d", "c", 2) + cloud(1));
  EXPECT_THAT(trial.value("d.backlog"), close_to(0.5e6, 1e-12));
  EXPECT_THAT(trial.value("cloud.backlog"), close_to(0.5e6, 1e-12));
}

TEST_P(Fluid, InOnePassOnlyWhatReachedTheCloudHasAResponseTime) {
  EXPECT_THAT(run(replaying("c", "6 0 0 0", "loop = false") + device("d", "c", 2) + cloud(1))
                  .value("cloud.response_time"),
              close_to(0.5, 1e-12));
}

TEST_P(Fluid, TracesOfOneLengthRunInStepWhateverTheirRows) {
  // Both burst at 10 for a quarter of a second, and the 3.5 Mbit then take 1.75 s to clear.
  const Trial trial = run(replaying("one", "0 10 10") +
                          replaying("two", "0 0 0 0 0 10 10 10 10 10 10 10 10 10 10", "bin = 0.2") +
                          device("a", "one", 2) + device("b", "two", 2) + cloud(6));
  EXPECT_THAT(trial.value("cloud.backlog"), close_to(3.5e6 * 2 / 2 / 3, 1e-9));
}

TEST(FluidSystems, ARareFadeIsWaitedFor) {
  const Trial trial = Bench().validate("[run]\nprecision = '20%'\nmax_jobs = 5e6\n" +
                                       channel("c",
                                               "rates = [0, '1.9Mbps', '10Mbps']\ngenerator = [[-0.5, 0, "
                                               "0.5], [0, -10, 10], [2e-4, 10, -10.0002]]") +
                                       device("d", "c", 2) + cloud(3));
  EXPECT_EQ(trial.estimate("cloud.backlog").trust, Trust::rough);
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("too short")));
  EXPECT_EQ(trial.status(), 0);
}

TEST_P(Fluid, DevicesShareAChannelFairly) {
  // After the outage each gets 5. The small one is empty at 1.25, when the other has 2.5 left and gets 9.
  const Trial trial =
      run(replaying("c", "0 10") + device("small", "c", 1) + device("big", "c", 3) + cloud(10));
  EXPECT_THAT(trial.value("small.backlog"), close_to(1.25e6 / 2 / 2, 1e-12));
  EXPECT_THAT(trial.value("big.backlog"), close_to((1.5 + 0.25 * 2.75 + 2.5 * 2.5 / 12) / 2 * 1e6, 1e-12));
  EXPECT_EQ(trial.value("cloud.backlog"), 0);
}

TEST_P(Fluid, DevicesOnTheirOwnChannelsAddUpAtTheInstance) {
  // Each offloads 0, 4 and 2 in turn. In step they bring 0, 8 and 4; a second apart, 2, 4 and 6.
  const std::string rest = device("a", "one", 2) + device("b", "two", 2) + cloud(5);
  const std::string first = replaying("one", "0 4 2");
  EXPECT_THAT(run(first + replaying("two", "0 4 2.5") + rest).outcome.reason,
              HasSubstr("mean throughput of 2 Mbit/s"));
  const std::string faster = replaying("one", "0 4 4");
  EXPECT_THAT(run(faster + replaying("two", "0 4 4") + rest).value("cloud.backlog"),
              close_to((1.5 + 2.5 + 0.4) / 3 * 1e6, 1e-12));
  EXPECT_THAT(run(faster + replaying("two", "4 0 4") + rest).value("cloud.backlog"),
              close_to((0.5 + 1.0 / 6) / 3 * 1e6, 1e-12));
}

TEST_P(Fluid, TheExactFormulasAgreeAndPropositionOneDiffers) {
  for (const std::string& devices : {device("d", "c", 2), device("d", "c", 1) + device("e", "c", 1)}) {
    const Trial trial = run(channel("c", on_off) + devices + cloud(2.5));
    EXPECT_EQ(trial.check("cloud.response_time", "fluid-tandem").verdict, Verdict::agrees) << trial.table();
    EXPECT_EQ(trial.check("cloud.response_time", "proposition-1").verdict, Verdict::differs);
    EXPECT_EQ(trial.check("d.backlog", "gilbert-elliott").prediction.kind, Kind::exact);
    EXPECT_EQ(trial.status(), 0) << trial.table();
  }
}

TEST(FluidSystems, AChainAndAFittedTraceAgreeWithTheirExactValues) {
  const std::string fitted = fmt::format("trace = '{}'\nfit = 6",
                                         std::filesystem::absolute("traces/synthetic/bus/city.csv").string());
  for (const std::string& keys : {four_states, fitted}) {
    const Trial trial =
        Bench().validate("[run]\nprecision = '1%'\n" + channel("c", keys) + device("d", "c", 2) + cloud(3));
    EXPECT_EQ(trial.check("cloud.backlog", "fluid-tandem").prediction.kind, Kind::exact);
    EXPECT_EQ(trial.check("cloud.backlog", "fluid-tandem").verdict, Verdict::agrees);
    EXPECT_EQ(trial.check("d.backlog_p99", "fluid-queue").verdict, Verdict::agrees);
    EXPECT_EQ(trial.status(), 0) << trial.table();
  }
}

TEST(FluidSystems, TheExactFormulaDropsToAnApproximationNearSaturation) {
  const Trial trial = Bench().analyze(channel("c", on_off) + device("d", "c", 2) + cloud(2.002));
  EXPECT_EQ(trial.check("cloud.backlog", "fluid-tandem").prediction.kind, Kind::approximation);
}

TEST(FluidSystems, ASystemThatNeverQueuesStopsAtOnceBesideJobs) {
  const Trial trial = Bench().validate(channel("c", "rate = '5Mbps'") + device("d", "c", 2) + cloud(2) +
                                       source("s", "1", "0.5") + app());
  EXPECT_EQ(trial.estimate("cloud.backlog").half_width, 0);
  EXPECT_EQ(trial.check("cloud.backlog", "fluid-tandem").verdict, Verdict::agrees);
  EXPECT_EQ(trial.value("s.response_time"), 0.5);
  EXPECT_EQ(trial.outcome.jobs, 40'000);
}

TEST(FluidSystems, BadInputIsRefusedWithTheCause) {
  const std::string rest = device("d", "c", 2) + cloud(3);
  const std::vector<std::pair<std::string, std::string>> cases{
      {channel("c", "rates = [0, '4Mbps']\ngenerator = [[-2, 1], [1, -1]]") + rest,
       "sums to -1 instead of 0"},
      {channel("c", "rates = ['-1Mbps']\ngenerator = [[0]]") + rest, "is negative"},
      {channel("c", "rate = 10") + rest, "a throughput with its unit"},
      {channel("c", "rate = '3Mbps'\nmean_good = 1\nmean_bad = 0.5") + rest,
       "mean throughput of 2 Mbit/s for an input of 2"},
      {channel("c", on_off) + device("d", "c", 2) + cloud(2), "capacity of 2 Mbit/s for an input of 2"},
      {channel("c", on_off + "\nfit = 3") + rest, "conflicts with"},
      {channel("c", "trace = 'absent.csv'") + rest, "No such file"},
      {channel("c", on_off) + device("d", "c", 2, "local_capacity = '2Mbps'") + cloud(3),
       "nothing to offload"},
  };
  for (const auto& [scenario, cause] : cases) {
    const Trial trial = Bench().validate(scenario);
    EXPECT_THAT(trial.outcome.reason, HasSubstr(cause));
    EXPECT_EQ(trial.status(), 2);
  }
}

TEST(FluidSystems, TheTableThatFitPrintsReadsBackAsTheSameChain) {
  const std::string trace = std::filesystem::absolute("traces/synthetic/walk/park.txt").string();
  const std::string rest = device("d", "channel", 2) + cloud(3);
  EXPECT_THAT(Bench().analyze(fit_table(trace, {}) + rest).predicted("cloud.backlog", "fluid-tandem"),
              close_to(Bench()
                           .analyze(channel("channel", "fit = 10\ntrace = '" + trace + "'") + rest)
                           .predicted("cloud.backlog", "fluid-tandem"),
                       1e-9));
}

TEST(FluidLimits, AnInputThatRoundingWouldLoseGetsANoteAndNoFormula) {
  const std::string link = channel("c", "rate = '100Mbps'\nmean_good = 1\nmean_bad = 0.5");
  const Trial lost = Bench().validate(link + device("d", "c", 5e-8) + cloud(7.5e-8));
  EXPECT_TRUE(lost.metric("cloud.response_time").checks.empty());
  EXPECT_THAT(lost.outcome.notes, Contains(HasSubstr("rounding would lose its input")));
  Bench()
      .validate(link + device("d", "c", 2e-6) + cloud(3e-6))
      .expect_exact("cloud.response_time", "fluid-tandem");
}

}  // namespace
}  // namespace queuegrid
