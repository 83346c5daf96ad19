// What the metrics and the job log mean where a host fails or stands still. All values are worked out by
// hand.

#include "validation/tests/platform_support.hpp"

namespace queuegrid {
namespace {

constexpr std::array disciplines{"fcfs", "ps",      "gps", "weighted-pps", "priority", "preemptive-priority",
                                 "edf",  "deadline"};
constexpr double no_start = -1;

class Standstill : public PlatformTest {
 protected:
  /// One host with these profiles.
  std::string server(const std::string& speeds, const std::string& states = "0 1\n") {
    write("speed.txt", speeds);
    write("state.txt", states);
    return zone(host("h", "core='4' speed_file='speed.txt' state_file='state.txt'"));
  }

  Trial replay(const std::string& platform, const std::string& rows, const std::string& discipline) {
    return run_once(platform + listed("s", rows, "to = 'app'") + app("discipline = '" + discipline + "'"));
  }
};

TEST_F(Standstill, AJobThatStartsAtOnceAndIsThenLostHadImmediateService) {
  for (const std::string discipline : disciplines) {
    SCOPED_TRACE(discipline);
    // The first two are lost at 3 s, and the third meets a host that is down. Only ps serves the second.
    const Trial trial = replay(server("0 1\n", "3 0\n5 1\n"), "1,9\n2,9\n4,1\n6,2\n", discipline);
    const bool shared = discipline == "ps";
    EXPECT_THAT(trial.column(&LogRow::start), times_are({1, shared ? 2 : no_start, no_start, 6}));
    EXPECT_EQ(trial.value("app.immediate_service"), shared ? 0.75 : 0.5);
    EXPECT_EQ(trial.value("app.blocking"), 0.75);
    EXPECT_EQ(trial.value("app.response_time"), 2);
    EXPECT_EQ(trial.value("app.waiting_jobs"), shared ? 0 : 1.0 / 8);
  }
}

TEST_F(Standstill, AJobWaitsUntilItsHostHasASpeed) {
  for (const std::string discipline : disciplines) {
    SCOPED_TRACE(discipline);
    // From 100 s on, 4 s and 1 s of work are done in order, or side by side.
    const Trial trial = replay(server("0 0\n100 1\n"), "2,4\n10,1\n", discipline);
    const bool shared = discipline == "ps";
    const double waits = 98 + (shared ? 90 : 94);
    EXPECT_THAT(trial.column(&LogRow::start), times_are({100, shared ? 100.0 : 104}));
    EXPECT_NEAR(trial.value("app.waiting_time"), waits / 2, 1e-9);
    EXPECT_NEAR(trial.value("app.waiting_time_p99"), 98, 1e-9);
    EXPECT_NEAR(trial.value("app.waiting_jobs"), waits / 105, 1e-12);
    EXPECT_EQ(trial.value("app.immediate_service"), 0);
    EXPECT_NEAR(trial.value("app.utilization"), 103.0 / 105, 1e-12);
    EXPECT_NEAR(trial.value("host.h.utilization"), 5.0 / 105 / 4, 1e-12);
  }
}

TEST_F(Standstill, AJobThatHasHadServiceWaitsNoMore) {
  for (const char* discipline : disciplines) {
    SCOPED_TRACE(discipline);
    // The first is stopped halfway. The second comes as the host stops again, and the third as it goes on.
    const Trial trial = replay(server("1 0\n4 1\n6 0\n8 1\n10 0\n12 1\n"), "0,2\n6,1\n12,1\n", discipline);
    EXPECT_THAT(trial.column(&LogRow::start), times_are({0, 8, 12}));
    EXPECT_THAT(trial.column(&LogRow::end), times_are({5, 9, 13}));
    EXPECT_NEAR(trial.value("app.immediate_service"), 2.0 / 3, 1e-15);
    EXPECT_NEAR(trial.value("app.waiting_jobs"), 2.0 / 13, 1e-12);
  }
}

TEST_F(Standstill, AJobWhoseTurnComesAsTheHostStopsOrFailsGetsNoService) {
  for (const std::string discipline : disciplines) {
    SCOPED_TRACE(discipline);
    if (discipline == "ps") {
      continue;  // has no turns
    }
    const auto starts = [&](const std::string& platform) {
      return replay(platform, "0,2\n1,1\n", discipline).column(&LogRow::start);
    };
    EXPECT_THAT(starts(server("2 0\n7 1\n")), times_are({0, 7}));
    EXPECT_THAT(starts(server("2 0.5\n")), times_are({0, 2}));
    EXPECT_THAT(starts(server("0 1\n", "2 0\n")), times_are({0, no_start}));
    EXPECT_THAT(starts(server("2 0\n7 1\n", "7 0\n")), times_are({0, no_start}));
  }
}

TEST_F(Standstill, AJobLostOnAStoppedHostHasNoStartAndOneWithoutWorkNeedsNoSpeed) {
  for (const char* discipline : disciplines) {
    SCOPED_TRACE(discipline);
    const Trial trial = replay(server("0 0\n9 1\n", "4 0\n5 1\n"), "1,0\n2,1\n6,1\n", discipline);
    EXPECT_THAT(trial.column(&LogRow::start), times_are({1, no_start, 9}));
    EXPECT_THAT(trial.column(&LogRow::end), times_are({1, 4, 10}));
    EXPECT_NEAR(trial.value("app.immediate_service"), 1.0 / 3, 1e-15);
    EXPECT_NEAR(trial.value("app.waiting_jobs"), 0.5, 1e-12);
  }
}

TEST_F(Standstill, AJobThatHadNoServiceIsNotPreempted) {
  const std::string jobs = listed("low", "1,2\n", "to = 'app'") +
                           listed("high", "2,3\n", "to = 'app'\npriority = 1") +
                           app("discipline = 'preemptive-priority'");
  const Trial never_served = run_once(server("0 0\n10 1\n") + jobs);
  EXPECT_THAT(never_served.column(&LogRow::start), times_are({13, 10}));
  EXPECT_EQ(never_served.value("app.preemptions"), 0);
  const Trial served = run_once(server("1.5 0\n10 1\n") + jobs);
  EXPECT_THAT(served.column(&LogRow::start), times_are({1, 10}));
  EXPECT_EQ(served.value("app.preemptions"), 0.5);
}

TEST_F(Standstill, EveryCoreAndEveryVmOfTheHostWaits) {
  const Trial trial =
      run_once(server("0 0\n10 1\n") + listed("s", "1,1\n2,1\n3,1\n", "to = 'app'") +
               listed("t", "4,1\n", "to = 'other'") + app("cores = 2") + element("vm", "other", "cores = 3"));
  EXPECT_THAT(trial.column(&LogRow::start), times_are({10, 10, 11, 10}));
}

TEST_F(Standstill, ABalancerWithWorkAndASchedulerWaitToo) {
  const std::string jobs = server("0 0\n10 1\n") + listed("s", "1,1\n", "to = 'first'") + app();
  const Trial balanced =
      run_once(jobs + element("balancer", "first", "policy = 'random'\nwork = 2\nto = 'app'"));
  EXPECT_THAT(balanced.column(&LogRow::start), times_are({10, 12}));
  EXPECT_EQ(balanced.value("first.waiting_time"), 9);
  const Trial scheduled = run_once(
      jobs +
      element(
          "scheduler", "first",
          "structure = 'centralized'\nvirtual_servers = 1\nupdate_rate = 0\ntask_size = '1Gf'\nto = 'app'"));
  EXPECT_EQ(scheduled.log.at(0).start, 10);
}

TEST_F(Standstill, InSteadyStateSharingMakesJobsWaitAndNoFormulaCallsThatExact) {
  // Poisson arrivals see the host stopped a quarter of the time, with 0.5 s left on average.
  const Trial trial = validate(server("0 0\n1 1\nPERIODICITY 4\n") + measuring(40000) +
                                   source("s", exponential(1), exponential(0.1)) + app("discipline = 'ps'"),
                               Engine::simgrid);
  // Each tolerance is over four standard errors.
  EXPECT_NEAR(trial.value("app.immediate_service"), 0.75, 0.01);
  EXPECT_NEAR(trial.value("app.waiting_time"), 0.125, 0.006);
  EXPECT_NEAR(trial.value("app.waiting_jobs"), 0.125, 0.007);
  trial.expect_note("app.immediate_service", "processor-sharing", "profile");
  EXPECT_EQ(trial.status(), 0) << trial.table();
}

TEST_F(Standstill, ASchedulerIsFullWhenItsWorkFillsTheTimeThatItsHostRuns) {
  // A client brings 0.01 s of work a second, and the host runs half of the time.
  const Trial trial = validate(
      server("0 0\n5 1\nPERIODICITY 10\n") + measuring(20000) + poisson("s", 1, "to = 'first'") +
          element("scheduler", "first",
                  "structure = 'centralized'\nvirtual_servers = 1\nupdate_rate = 0\ntask_size = '10Mf'"),
      Engine::simgrid);
  EXPECT_THAT(trial.value("first.max_clients"), close_to(50, 0.05));  // five standard errors
}

TEST_F(Standstill, ALinkCouldCarryNothingWhileItIsDown) {
  write("state.txt", "1 0\n7 1\n");
  // 2 MB are delivered in the 4 s that it is up.
  const Trial trial =
      run_once(zone(host("a") + host("b") + link("l", "bandwidth='1MBps' state_file='state.txt'") +
                    route("a", "b", {"l"})) +
               listed("s", "8,0\n", "size = '2MB'\nhost = 'a'\nto = 'app'") + app("hosts = 'b'"));
  EXPECT_NEAR(trial.value("link.l.utilization"), 0.5, 1e-12);
}

TEST_F(Standstill, AJobStartsOnAChannelWithItsFirstBit) {
  write("trace.csv", "duration,rate (MBps)\n2,0\n1,0\n1,1\n5,0\n100,1\n");
  for (const Engine engine : both_engines) {
    // The first comes in an outage, and ends as the next outage begins.
    const Trial trial =
        log(channel("lte", "trace = 'trace.csv'") +
                listed("s", "1,0\n1,0\n", "size = '1MB'\nchannel = 'lte'\nto = 'app'") + app(),
            engine);
    EXPECT_THAT(trial.words(&LogRow::element), ElementsAre("lte", "app", "lte", "app"));
    EXPECT_THAT(trial.column(&LogRow::start), times_are({3, 4, 9, 10}));
  }
}

}  // namespace
}  // namespace queuegrid
