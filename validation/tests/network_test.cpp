#include "validation/run/replay.hpp"
#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

class Networks : public testing::Test, protected Bench {
 protected:
  static std::string vm(const std::string& name, const std::string& work, const std::string& keys = "") {
    return element("vm", name, fmt::format("work = {}\n{}", work, keys));
  }
};

TEST_F(Networks, AJobGoesFromVmToVmAndIsTimedEndToEnd) {
  for (const Engine engine : both_engines) {
    const Trial trial = log(
        listed("s", "0,2\n1,1\n", "to = 'a'\ndeadline = 5.5") + element("vm", "a", "to = 'b'") + vm("b", "3"),
        engine);
    EXPECT_THAT(trial.words(&LogRow::element), ElementsAre("a", "b", "a", "b"));
    EXPECT_THAT(trial.column(&LogRow::arrival), times_are({0, 2, 1, 3}));
    EXPECT_THAT(trial.column(&LogRow::end), times_are({2, 5, 3, 8}));
    EXPECT_DOUBLE_EQ(trial.value("s.response_time"), 6);
    EXPECT_DOUBLE_EQ(trial.value("s.deadline_miss"), 0.5);
    EXPECT_EQ(trial.estimate("s.response_time").half_width, 0);
  }
}

TEST_F(Networks, ADepartureMakesRoomForAJobThatArrivesAtThatInstant) {
  for (const Engine engine : both_engines) {
    const Trial trial = log(listed("s", "0,1\n1,1\n1.5,0.25\n", "to = 'a'") + element("vm", "a", "to = 'b'") +
                                vm("b", "1", "waiting_room = 0"),
                            engine);
    EXPECT_THAT(trial.words(&LogRow::outcome), ElementsAre("done", "done", "done", "done", "done", "lost"));
    EXPECT_NEAR(trial.value("s.loss"), 1.0 / 3, 1e-15);
  }
}

TEST_F(Networks, JacksonIsExactWithLoops) {
  // Rates 2 and 1 by the traffic equations, so M/M/1 queues with 1 and 2/3 jobs.
  const std::string scenario = poisson("web", 1, "to = 'a'") +
                               vm("a", exponential(0.25), "to = { b = 0.5 }") +
                               vm("b", exponential(0.4), "to = 'a'");
  for (const Engine engine : both_engines) {
    const Trial trial = validate(scenario, engine);
    EXPECT_THAT(trial.predicted("web.response_time", "jackson"), close_to(5.0 / 3, 1e-12));
    trial.expect_exact("web.response_time", "jackson");
    trial.expect_exact("a.response_time", "erlang-c");
  }
}

TEST_F(Networks, BcmpIsExactWithClassesAndAnyWorkUnderSharing) {
  const std::string scenario = poisson("x", 0.5, "to = 'cpu'\nwork = 0.2") +
                               poisson("y", 0.25, "to = 'disk'\nwork = " + law("gamma", 0.6, 2)) +
                               element("vm", "cpu", "discipline = 'ps'\nto = { disk = 0.5 }") +
                               vm("disk", exponential(0.5), "count = 2\nto = 'cpu'");
  for (const Engine engine : both_engines) {
    const Trial trial = validate(scenario, engine);
    // Each class visits the cpu twice: load 0.5. The disks get 0.5 + 0.5 jobs a second: load 0.25 each.
    EXPECT_THAT(trial.predicted("x.response_time", "bcmp"), close_to(2 * 0.2 / 0.5 + 0.5 / 0.75, 1e-12));
    EXPECT_THAT(trial.predicted("y.response_time", "bcmp"), close_to(2 * 0.6 / 0.5 + 2 * 0.5 / 0.75, 1e-12));
    trial.expect_exact("x.response_time", "bcmp");
    trial.expect_exact("y.response_time", "bcmp");
  }
}

TEST_F(Networks, AQueueBehindAPoissonOutputIsExactUnlessItFeedsBack) {
  const std::string first = poisson("web", 1, "to = 'a'") + vm("a", exponential(0.5), "to = 'b'");
  const Trial onward = validate(first + vm("b", "0.5"));
  EXPECT_THAT(onward.predicted("web.response_time", "sum-of-stages"), close_to(1 + 0.75, 1e-12));
  onward.expect_exact("web.response_time", "sum-of-stages");
  const Trial back = validate(first + vm("b", "0.5", "to = { a = 0.2 }"));
  back.expect_note("web.response_time", "decomposition", "the work at b is not exponential");
  EXPECT_EQ(back.check("web.response_time", "decomposition").verdict, Verdict::agrees);
  back.expect_exact("b.utilization", "flow-balance");
}

TEST_F(Networks, LossesUpstreamLightenWhatFollows) {
  // a passes on 0.75 jobs a second of the 3 that it is offered.
  const Trial trial =
      validate(poisson("web", 3, "to = 'a'") + vm("a", exponential(1), "waiting_room = 0\nto = 'b'") +
               vm("b", exponential(0.5)));
  trial.expect_note("b.throughput", "flow-balance", "jobs are lost at a");
  EXPECT_THAT(trial.predicted("web.loss", "decomposition"), close_to(0.75, 1e-9));
  EXPECT_EQ(trial.check("web.throughput", "decomposition").verdict, Verdict::agrees);
  EXPECT_EQ(trial.status(), 0);
}

TEST_F(Networks, AnOverloadThatIsOnlyEstimatedIsSettledByARun) {
  // Of a batch only the first can enter, so b gets 0.087 jobs a second where Poisson arrivals would bring
  // 0.5.
  const std::string rest = vm("a", exponential(1), "waiting_room = 0\nto = 'b'") + vm("b", exponential(2.5));
  const Trial trial = validate(element("source", "web", "to = 'a'\narrivals = " + law("ge", 1, 20)) + rest);
  EXPECT_THAT(trial.outcome.findings, testing::IsEmpty());
  EXPECT_NEAR(trial.value("b.utilization"), 2.5 * 2 / 23, 0.01);
  EXPECT_THAT(refused(poisson("web", 1, "to = 'a'") + rest), HasSubstr("has load 1.25"));
}

TEST_F(Networks, AJobThatStarvesUnderSuchAnOverloadEndsTheRun) {
  const Trial trial = run(element("source", "web", "to = 'a'\npriority = 1\narrivals = " + law("ge", 1, 2)) +
                              poisson("batch", 0.1, "to = 'b'") +
                              vm("a", law("lognormal", 0.1, 2), "waiting_room = 9\nto = 'b'") +
                              vm("b", exponential(3), "discipline = 'priority'") + "[run]\njobs = 2000",
                          {.analyze = false, .simulation = {.engine = Engine::direct}});
  EXPECT_EQ(trial.outcome.status, Status::unstable);
  EXPECT_THAT(trial.outcome.reason, HasSubstr("the queue at the VM \"b\" keeps growing"));
}

TEST_F(Networks, AreRefusedByName) {
  const std::string web = poisson("web", 1, "to = 'a'");
  EXPECT_THAT(refused(web + vm("a", "0.1", "to = { b = 0.5 }") + vm("b", "0.1", "to = 'c'") +
                      vm("c", "0.1", "to = { b = 0.5, c = 0.5 }")),
              HasSubstr("no job can leave the loop through \"b\", \"c\""));
  EXPECT_THAT(refused(web + vm("a", "0.1", "to = { a = 0.5, b = 0.6 }") + vm("b", "0.1")),
              HasSubstr("\"a\" passes jobs on sum to 1.1"));
  EXPECT_THAT(refused(web + vm("a", "0.1", "to = { a = 70 }")), HasSubstr("probability above 1"));
  EXPECT_THAT(refused(web + vm("a", "0.1", "to = { db = 0.5 }")), HasSubstr("\"db\" is not the name"));
  EXPECT_THAT(refused(web + vm("a", "0.1", "to = { a = 0.95 }")), HasSubstr("the VM \"a\" has load 2"));
  EXPECT_THAT(refused(web + vm("a", "0.1", "to = 'b'") + element("vm", "b", "")), HasSubstr("has no work"));
}

TEST(Reference, JobsGoOverAnLteTraceAndABalancerToGpsVmsOnRealPlatforms) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::filesystem::path data = absolute(shared_folder() / "data");
  Bench bench;
  for (const char* platform : {"cluster_fat_tree.xml", "g5k.xml"}) {
    const Trial trial = bench.validate(
        fmt::format("platform = '{}'\n[run]\njobs = 30000\n",
                    (data / "simgrid-platforms" / platform).string()) +
            channel("lte",
                    fmt::format("trace = '{}'", find_traces({(data / "ucc-lte/bus").string()}).front())) +
            poisson("small", 0.4, "size = '20kB'\nchannel = 'lte'\nweight = 3\nto = 'front'") +
            poisson("large", 0.2, "size = '200kB'\nchannel = 'lte'\nto = 'front'") +
            element("balancer", "front", "policy = 'shortest-queue'\nto = 'app'") +
            app("count = 4\ndiscipline = 'gps'\nwork = " + exponential(2)),
        Engine::simgrid);
    trial.expect_exact("app.throughput", "flow-balance");
    trial.expect_note("large.response_time", "decomposition", "the channel lte fades");
    EXPECT_GT(trial.value("large.response_time"), trial.value("app.large.response_time"));
  }
}

}  // namespace
}  // namespace queuegrid
