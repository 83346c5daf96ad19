// Shared links and hosts, profiles, failures and energy, on SimGrid.

#include "validation/tests/platform_support.hpp"

namespace queuegrid {
namespace {

class Hardware : public PlatformTest {};

TEST_F(Hardware, TransfersShareALinkMaxMinFairly) {
  // The thin link holds one flow to 1 MB/s, so the other gets 3 of the 4 until it ends.
  const Trial trial = run_once(zone(host("a") + host("b") + host("c") + link("wide", "bandwidth='4MBps'") +
                                    link("thin", "bandwidth='1MBps'") + route("a", "b", {"wide"}) +
                                    route("a", "c", {"wide", "thin"})) +
                               listed("s", "0,0\n", "size = '6MB'\nhost = 'a'\nto = 'near'") +
                               listed("t", "0,0\n", "size = '5MB'\nhost = 'a'\nto = 'far'") +
                               element("vm", "near", "hosts = 'b'") + element("vm", "far", "hosts = 'c'"));
  EXPECT_THAT(trial.column(&LogRow::end), times_are({2, 5}));
  EXPECT_NEAR(trial.value("link.wide.utilization"), 11.0 / 20, 1e-12);
  EXPECT_NEAR(trial.value("link.thin.utilization"), 1, 1e-12);
}

TEST_F(Hardware, AJobCrossesTheRouteOfEveryHop) {
  EXPECT_THAT(ends(zone(host("a") + host("b") + host("c") + link("l", "bandwidth='1MBps' latency='0.25s'") +
                        route("a", "b", {"l"}) + route("b", "c", {"l"})) +
                   listed("s", "0,1\n", "size = '2MB'\nhost = 'a'\nto = 'front'") +
                   element("balancer", "front", "policy = 'random'\nhost = 'b'\nwork = 0.5\nto = 'app'") +
                   app("hosts = 'c'")),
              times_are({2.75, 6}));
}

TEST_F(Hardware, BusyCoresShareAnOverfilledHostAndEachVmKeepsItsDiscipline) {
  const std::string two =
      zone(host("h")) + listed("s", "0,1\n0,1\n", "to = 'a'") + listed("t", "0,0.5\n0,1.5\n", "to = 'b'");
  // Each VM gets half. a serves in order, and b splits its half in two.
  const Trial trial = run_once(two + element("vm", "a", "") + element("vm", "b", "discipline = 'ps'"));
  EXPECT_THAT(trial.column(&LogRow::end), times_are({2, 4, 2, 4}));
  EXPECT_NEAR(trial.value("a.workload"), 1, 1e-12);
  EXPECT_NEAR(trial.value("host.h.utilization"), 1, 1e-12);
  // Three busy cores get a third each until 1.5 s, and two a half until 2.5 s. Then a has the host.
  EXPECT_THAT(ends(two + element("vm", "a", "") + element("vm", "b", "cores = 2")),
              times_are({2.5, 4, 1.5, 3.5}));
}

TEST_F(Hardware, ACappedVmLeavesTheRestToTheOthers) {
  EXPECT_THAT(
      ends(zone(host("h")) + listed("s", "0,1\n0,1\n", "to = 'slow'") + listed("t", "0,1\n", "to = 'fast'") +
           element("vm", "slow", "cores = 2\ndiscipline = 'ps'\nspeed = '250Mf'") +
           element("vm", "fast", "")),
      times_are({4, 4, 2}));
}

TEST_F(Hardware, APreemptedJobResumesOnASlowedHost) {
  // The neighbour halves the speed until it ends at 4 s. By then 1 s of each job is done.
  EXPECT_THAT(ends(zone(host("h")) + listed("low", "0,3\n", "to = 'app'") +
                   listed("other", "0,2\n", "to = 'neighbour'") +
                   listed("high", "1,1\n", "to = 'app'\npriority = 1") +
                   app("discipline = 'preemptive-priority'") + element("vm", "neighbour", "")),
              times_are({6, 4, 3}));
}

TEST_F(Hardware, SpeedProfilesApply) {
  write("speed.txt", "1 0.5\n3 0\n4 2\n");
  const std::string jobs = zone(host("h", "speed_file='speed.txt'")) + listed("s", "0,4\n", "to = 'app'");
  EXPECT_THAT(ends(jobs + app()), times_are({5}));
  EXPECT_THAT(ends(jobs + app("speed = '1Gf'\ndiscipline = 'ps'")), times_are({6}));
  write("p.xml",
        "<platform version='4.1'><trace id='t' periodicity='2'>\n0 1\n1 0.25\n</trace><zone id='z' "
        "routing='Full'>" +
            host("h") + "</zone><trace_connect kind='SPEED' trace='t' element='h'/></platform>");
  EXPECT_THAT(ends(jobs + app()), times_are({6.25}));
}

TEST_F(Hardware, AFailedHostLosesItsJobsAndReturnsEmpty) {
  write("state.txt", "2 0\n5 1\n");
  for (const char* discipline : {"fcfs", "ps", "gps", "edf"}) {
    const Trial trial = run_once(zone(host("h", "state_file='state.txt'")) +
                                 listed("s", "0,0.5\n1,3\n1.5,3\n3,1\n5,1\n", "to = 'app'") +
                                 app(fmt::format("discipline = '{}'", discipline)));
    EXPECT_THAT(trial.words(&LogRow::outcome), ElementsAre("done", "lost", "lost", "lost", "done"));
    EXPECT_THAT(trial.column(&LogRow::end), times_are({0.5, 2, 2, 3, 6}));
    EXPECT_NEAR(trial.value("s.loss"), 0.6, 1e-15);
    EXPECT_NEAR(trial.value("app.jobs"), (0.5 + 1 + 0.5 + 1) / 6, 1e-12);
  }
}

TEST_F(Hardware, BalancersAvoidWhatIsDown) {
  write("state.txt", "2 0\n20 1\n");
  std::string rows;
  for (int job = 3; job < 20; ++job) {
    rows += fmt::format("{},0.5\n", job);
  }
  for (const char* policy :
       {"random", "round-robin", "shortest-queue", "power-of-d", "least-work", "idle-queue"}) {
    const std::string rest =
        element("balancer", "front", fmt::format("policy = '{}'\nto = 'app'", policy)) + app("count = 3");
    // The balancer sits beside app-0, but needs no host.
    const Trial hosts = run_once(zone(host("a", "state_file='state.txt'") + host("b") + host("c")) +
                                 listed("s", rows, "to = 'front'") + rest);
    EXPECT_THAT(hosts.words(&LogRow::element), Not(Contains("app-0"))) << policy;
    const Trial links = run_once(
        zone(host("a") + host("b") + host("c") + link("bad", "bandwidth='1MBps' state_file='state.txt'") +
             link("good", "bandwidth='1MBps'") + route("a", "b", {"bad"}) + route("a", "c", {"good"})) +
        listed("s", rows, "to = 'front'\nsize = 1000") + rest);
    EXPECT_THAT(links.words(&LogRow::element), Not(Contains("app-1"))) << policy;
    EXPECT_EQ(hosts.value("s.loss") + links.value("s.loss"), 0);
  }
}

TEST_F(Hardware, BalancersLookThroughEachOtherAndNeverCircle) {
  write("state.txt", "1 0\n");
  const std::string jobs = zone(host("a", "state_file='state.txt'") + host("b")) +
                           listed("s", "2,1\n3,1\n", "to = 'top'") + element("vm", "dead", "hosts = 'a'");
  const auto balancer = [](const char* name, const char* to) {
    return element("balancer", name, fmt::format("policy = 'round-robin'\nto = {}", to));
  };
  EXPECT_EQ(run_once(jobs + balancer("top", "['left', 'right']") + balancer("left", "'dead'") +
                     balancer("right", "'app'") + app("hosts = 'b'"))
                .value("s.loss"),
            0);
  EXPECT_EQ(validate(jobs + balancer("top", "['app', 'dead']") + app("hosts = 'b'\nwork = 0\nto = 'top'"),
                     Engine::simgrid)
                .value("s.loss"),
            1);
}

TEST_F(Hardware, JobsThatCrossALinkTogetherKeepTheirOrder) {
  EXPECT_THAT(
      ends(zone(host("a") + host("b") + link("l", "bandwidth='1MBps'") + route("a", "b", {"l"})) +
           listed("s", "0,1\n0,2\n0,4\n", "size = '1MB'\nhost = 'a'\nto = 'app'") + app("hosts = 'b'")),
      times_are({4, 6, 10}));
}

TEST_F(Hardware, AFailedLinkLosesItsTransfers) {
  write("state.txt", "2 0\n4 1\n");
  const Trial trial = run_once(
      zone(host("a") + host("b") + link("l", "bandwidth='1MBps' state_file='state.txt'") +
           route("a", "b", {"l"})) +
      listed("s", "0,0\n1.5,0\n3,0\n4,0\n", "size = '1MB'\nhost = 'a'\nto = 'app'") + app("hosts = 'b'"));
  EXPECT_THAT(trial.words(&LogRow::element), ElementsAre("app", "l", "l", "app"));
  EXPECT_THAT(trial.column(&LogRow::end), times_are({1, 2, 3, 5}));
  EXPECT_DOUBLE_EQ(trial.value("s.loss"), 0.5);
}

TEST_F(Hardware, ProfilesThatFitTogetherStayTogetherInSteadyState) {
  // One of the two is always up.
  write("first.txt", "0 0\n5 1\nPERIODICITY 10\n");
  write("second.txt", "0 1\n5 0\nPERIODICITY 10\n");
  const std::string platform =
      zone(host("a", "state_file='first.txt'") + host("b", "state_file='second.txt'")) + measuring(20000);
  const std::string vms = element("balancer", "front", "policy = 'random'\nto = 'app'") +
                          app("count = 2\nwork = 0.05\ncores = 1");
  EXPECT_LT(validate(platform + poisson("s", 1, "to = 'front'") + vms, Engine::simgrid).value("s.loss"),
            0.015);
  EXPECT_NEAR(validate(platform + poisson("s", 1, "to = 'app'") + vms, Engine::simgrid).value("s.loss"),
              0.505, 0.015);
}

TEST_F(Hardware, OneJobInATwoCoreVmDrawsThePowerOfOneCore) {
  for (const Engine engine : both_engines) {
    for (const char* discipline : {"fcfs", "ps"}) {
      // 1 s idle at 100 W, 2 s with one core of four at 120 + 80/4 W, and 1 s with two at 120 + 80/2 W.
      const Trial trial =
          log(zone(host("h", "core='4'", watts("100:120:200"))) + listed("s", "1,3\n3,1\n", "to = 'app'") +
                  app(fmt::format("cores = 2\ndiscipline = '{}'", discipline)),
              engine);
      EXPECT_NEAR(trial.value("host.h.energy"), 100 + 2 * 140 + 160, 1e-9);
      EXPECT_NEAR(trial.value("platform.power"), 135, 1e-9);
      EXPECT_NEAR(trial.value("platform.energy_per_job"), 270, 1e-9);
      EXPECT_NEAR(trial.value("host.h.utilization"), 0.25, 1e-12);
    }
  }
}

TEST_F(Hardware, NotesWhatIsLeftOutOrHasNoEffect) {
  const auto notes = [&](const std::string& top, const std::string& of_source, const std::string& of_vm) {
    const Trial trial = analyze(top + source("s", exponential(1), exponential(0.1), of_source) + app(of_vm));
    EXPECT_EQ(trial.status(), 0) << trial.table();
    return trial.outcome.notes;
  };
  const std::string platform = zone(host("a", "", watts("100:200")) + host("b"));
  EXPECT_THAT(notes(platform, "host = 'a'", "speed = '1Gf'"), testing::IsEmpty());
  EXPECT_THAT(notes(platform, "", "hosts = 'b'"), testing::IsEmpty());
  EXPECT_THAT(notes(platform, "", "count = 2"), ElementsAre(HasSubstr("has no wattage: b.")));
  EXPECT_THAT(notes(platform, "", "speed = '2Gf'"), ElementsAre(HasSubstr("its speed on the host a")));
  EXPECT_THAT(notes(platform, "host = 'b'", ""), ElementsAre(HasSubstr("have no size")));
  EXPECT_THAT(notes(platform, "size = '1MB'", ""), ElementsAre(HasSubstr("stay on one host")));
  const std::string fat = zone(host("a") + host("b") +
                               "<link id='l' bandwidth='1GBps' sharing_policy='FATPIPE'><prop "
                               "id='wattage_range' value='1:2'/></link>" +
                               route("a", "b", {"l"}));
  EXPECT_THAT(notes(fat, "host = 'b'\nsize = '1MB'", ""), ElementsAre(HasSubstr("link l is not counted")));
  EXPECT_THAT(notes("", "size = '1MB'", ""), ElementsAre(HasSubstr("size of s takes no time")));
}

TEST_F(Hardware, NotesKeysOfBalancersAndSchedulersThatHaveNoEffect) {
  const auto notes = [&](const std::string& kind, const std::string& keys) {
    return analyze(poisson("s", 1, "to = 'first'\nwork = 0.1") +
                   element(kind, "first", "to = 'app'\n" + keys) + app())
        .outcome.notes;
  };
  using testing::Contains;
  EXPECT_THAT(notes("balancer", "policy = 'random'\nspeed = '1Mf'"),
              Contains(HasSubstr("no effect without work")));
  EXPECT_THAT(notes("balancer", "policy = 'random'\nspeed = '1Gf'\nwork = 0.1"),
              testing::Not(Contains(HasSubstr("no effect"))));
  EXPECT_THAT(notes("balancer", "policy = 'locality'\npredictor = 'mean'\nslope = 0.9"),
              Contains(HasSubstr("slope of first has no effect")));
  EXPECT_THAT(notes("scheduler",
                    "structure = 'centralized'\nvirtual_servers = 1\nupdate_rate = 1\ntask_size = "
                    "1\nupdate_size = '1kB'"),
              Contains(HasSubstr("update_size of first takes no time")));
}

TEST_F(Hardware, ADijkstraZoneWithoutTheRouteIsRefused) {
  write("p.xml", "<platform version='4.1'><zone id='z' routing='Dijkstra'>" + host("a") + host("b") +
                     "</zone></platform>");
  EXPECT_THAT(refused("platform = 'p.xml'\n" + listed("s", "0,1\n", "to = 'app'\nhost = 'a'\nsize = 1") +
                      app("hosts = 'b'")),
              AllOf(HasSubstr("needs a route from \"a\" to \"b\""), testing::Not(HasSubstr("Segmentation"))));
}

TEST_F(Hardware, ASpeedProfileInPercentNeedsTheSign) {
  const std::string scenario =
      zone(host("h", "speed_file='speed.txt'")) + listed("s", "0,1\n", "to = 'app'") + app();
  write("speed.txt", "0 50%\n");
  EXPECT_THAT(ends(scenario), times_are({2}));
  write("speed.txt", "0 50\n");
  EXPECT_THAT(refused(scenario), HasSubstr("speed.txt:1: error: the speed is 50 times"));
}

TEST_F(Hardware, AHostThatIsDownDrawsItsOffWattage) {
  write("state.txt", "1 0\n3 1\n");
  EXPECT_NEAR(run_once(zone(host("h", "state_file='state.txt'", watts("100:200"))) +
                       listed("s", "3,1\n", "to = 'app'") + app())
                  .value("platform.energy"),
              100 + 2 * 10 + 200, 1e-9);
}

TEST_F(Hardware, ALinkIsAProcessorSharingStationPlusItsLatency) {
  const std::string platform =
      zone(host("a") + host("b", "", watts("50:70:90")) +
           "<link id='l' bandwidth='1MBps' latency='0.3s'><prop id='wattage_range' value='2:6'/></link>" +
           link("wide", "bandwidth='5MBps'") + route("a", "b", {"wide", "l"}));
  const Trial trial = validate(platform + poisson("s", 1, "size = '200kB'\nhost = 'a'\nto = 'app'") +
                                   poisson("t", 0.5, "size = '600kB'\nhost = 'a'\nto = 'app'") +
                                   app("hosts = 'b'\nwork = " + exponential(1.0 / 3)),
                               Engine::simgrid);
  EXPECT_THAT(trial.predicted("t.response_time", "bcmp"), close_to(0.3 + 0.6 / 0.5 + 2.0 / 3, 1e-12));
  EXPECT_THAT(trial.predicted("platform.power", "flow-balance"), close_to(0.5 * 50 + 0.5 * 90 + 4, 1e-12));
  for (const char* metric : {"s.response_time", "t.response_time"}) {
    trial.expect_exact(metric, "bcmp");
    trial.expect_note(metric, "instant-network", "the link \"l\", which is 50% busy");
    EXPECT_EQ(trial.check(metric, "instant-network").verdict, Verdict::differs);
  }
  for (const char* metric :
       {"link.l.utilization", "host.b.utilization", "platform.power", "platform.energy_per_job"}) {
    trial.expect_exact(metric, "flow-balance");
  }
  trial.expect_exact("app.response_time", "erlang-c");
}

TEST_F(Hardware, FormulasNameTheAssumptionThatItBreaks) {
  const std::string jobs =
      poisson("s", 1, "size = '100kB'\nhost = 'a'\nto = 'app'\nwork = " + exponential(0.2));
  const std::string hosts = host("a") + host("b") + host("c") + link("l", "bandwidth='1MBps' latency='1ms'");
  const std::string spread = jobs + app("count = 2\nhosts = ['b', 'c']");
  analyze(zone(hosts + link("far", "bandwidth='9MBps' latency='1s'") + route("a", "b", {"l"}) +
               route("a", "c", {"l", "far"})) +
          spread)
      .expect_note("s.response_time", "decomposition", "routes of unequal latency");
  analyze(zone(hosts + link("thin", "bandwidth='500kBps'") + route("a", "b", {"l"}) +
               route("a", "c", {"l", "thin"})) +
          spread)
      .expect_note("s.response_time", "decomposition", "slowed both by the link \"l\" and by others");
  analyze(zone(hosts) + jobs + app("cores = 2\nhosts = 'a'"))
      .expect_note("s.response_time", "erlang-c", "app overfills the host \"a\"");
}

TEST_F(Hardware, IsRefusedWhereItCannotWork) {
  const std::string platform =
      zone(host("a") + host("b") + host("c") + link("l", "bandwidth='1MBps'") + route("a", "b", {"l"}));
  const std::string jobs = poisson("s", 1, "size = '400kB'\nhost = 'a'\nto = 'app'\nwork = 0.01");
  EXPECT_THAT(refused(platform + jobs + app("hosts = 'b'\nto = 'db'") + element("vm", "db", "hosts = 'c'")),
              HasSubstr("needs a route from \"b\" to \"c\""));
  EXPECT_THAT(refused(platform + jobs + app("hosts = 'b'\nto = 'db'") +
                      element("vm", "db", "hosts = 'a'\nto = { app = 0.25 }")),
              HasSubstr("the link \"l\" has a long-run bandwidth of 8 Mbit/s for an input of 8.533"));
  EXPECT_THAT(refused(platform + jobs + app("hosts = 'node-*'")), HasSubstr("matches \"node-*\""));
  EXPECT_THAT(refused(platform + poisson("s", 1, "to = 'app'\nwork = 1.2") + app("count = 2\nhosts = 'a'")),
              HasSubstr("overfill the host \"a\" put load 1.2"));
  EXPECT_THAT(
      validate(platform + poisson("s", 1, "to = 'app'\nwork = 0.2") + app("cores = 2")).outcome.reason,
      HasSubstr("use --engine simgrid"));
}

}  // namespace
}  // namespace queuegrid
