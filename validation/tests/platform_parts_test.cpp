// Latencies, names, traces, coordinates and spare parts of a platform. All times are worked out by hand.

#include "validation/tests/platform_support.hpp"

namespace queuegrid {
namespace {

class PlatformParts : public PlatformTest {
 protected:
  /// One job of that size at time 0, from the host `from` to "app".
  std::string sent(const std::string& from, const std::string& size = "1MB",
                   const std::string& rows = "0,0\n") {
    return listed("from-" + from, rows, fmt::format("size = '{}'\nhost = '{}'\nto = 'app'", size, from));
  }

  std::string platform(const std::string& inside) {
    write("p.xml", "<platform version='4.1'>" + inside + "</platform>");
    return "platform = 'p.xml'\n";
  }

  /// 1 MB from a to b over the first of these links.
  std::string crossing(const std::string& links, const std::string& first, const std::string& traces = "") {
    return zone(host("a") + host("b") + links + route("a", "b", {first}) + traces) + sent("a") +
           app("hosts = 'b'");
  }

  /// Hosts a and b both reach c over the link "l". b has "far" before it.
  std::string joined(const std::string& of_shared, const std::string& of_far) {
    return zone(host("a") + host("b") + host("c") + link("l", "bandwidth='1MBps' " + of_shared) +
                link("far", of_far) + route("a", "c", {"l"}) + route("b", "c", {"far", "l"})) +
           app("hosts = 'c'");
  }

  static std::string connect(const std::string& kind, const std::string& name, const std::string& lines) {
    return fmt::format(
        "<trace id='{0}{1}' periodicity='-1'>{2}</trace>\n<trace_connect kind='{0}' trace='{0}{1}' "
        "element='{1}'/>",
        kind, name, lines);
  }
};

auto near(const std::vector<double>& times, double tolerance) {
  return testing::Pointwise(testing::DoubleNear(tolerance), times);
}

TEST_F(PlatformParts, ARouteWithoutLatencyGoesFirstOnALink) {
  for (const double latency : {1e-9, 1e-3, 0.5}) {
    const std::string both = joined("latency='0'", fmt::format("bandwidth='1GBps' latency='{}s'", latency));
    // The near job has the link from 1 s to 2 s, but for a millionth of it.
    EXPECT_THAT(ends(both + sent("b", "2MB") + sent("a", "1MB", "1,0\n")), near({3 + latency, 2}, 2e-6));
    // Neither takes longer than its own latency and size say.
    EXPECT_THAT(ends(both + sent("b") + sent("a", "1MB", "5,0\n")), near({1 + latency, 6}, 1e-12));
  }
}

TEST_F(PlatformParts, RoutesWithoutLatencyShareEquallyAndLeaveWhatTheyCannotUse) {
  const std::string hosts = host("a") + host("b") + host("c") + host("d") + link("l", "bandwidth='1MBps'") +
                            link("far", "bandwidth='1GBps' latency='0.25s'");
  const std::string rest =
      route("a", "c", {"l"}) + route("b", "c", {"far", "l"}) + route("d", "c", {"own", "l"});
  EXPECT_THAT(ends(zone(hosts + link("own", "bandwidth='1GBps'") + rest) + sent("a") + sent("d") + sent("b") +
                   app("hosts = 'c'")),
              near({2, 2, 3}, 2e-6));
  // d is held to a quarter, so b has the rest from 0.25 s on.
  EXPECT_THAT(ends(zone(hosts + link("own", "bandwidth='250kBps'") + rest) + sent("d") + sent("b", "1.5MB") +
                   sent("a", "1MB", "9,0\n") + app("hosts = 'c'")),
              near({4, 2.25, 10}, 1e-8));
}

TEST_F(PlatformParts, ManyTransfersShareRoutesOfNanoseconds) {
  std::string rows;
  for (int job = 0; job < 200; ++job) {
    rows += "0,0\n";
  }
  // Each has a narrow link of its own host, and they all cross a wide one.
  const std::vector<double> times = ends(
      zone(host("a") + host("b") + host("c") + link("wide", "bandwidth='1GBps' latency='1ns'") +
           link("la", "bandwidth='1MBps' latency='0.3ns'") + link("lb", "bandwidth='2MBps' latency='0.7ns'") +
           route("a", "c", {"la", "wide"}) + route("b", "c", {"lb", "wide"})) +
      sent("a", "10kB", rows) + sent("b", "10kB", rows) + app("hosts = 'c'"));
  EXPECT_NEAR(times.front(), 2, 1e-8);
  EXPECT_NEAR(times.back(), 1, 1e-8);
}

TEST_F(PlatformParts, AFatPipeGivesEachTransferAllOfItWhateverTheirLatencies) {
  const std::string far = "bandwidth='1GBps' latency='0.25s'";
  const std::string jobs = sent("a", "2MB") + sent("b");
  EXPECT_THAT(ends(joined("sharing_policy='FATPIPE'", far) + jobs), times_are({2, 1.25}));
  EXPECT_THAT(ends(joined("sharing_policy='FATPIPE' latency='0.125s'", far) + jobs),
              times_are({2.125, 1.375}));
  // Its own link holds b to a half for 1 s, and then the FATPIPE's bandwidth holds.
  write("rate.txt", "0 500kBps\n1.25 1GBps\n");
  EXPECT_THAT(ends(joined("sharing_policy='FATPIPE'", far + " bandwidth_file='rate.txt'") + jobs),
              times_are({2, 1.75}));
  EXPECT_THAT(
      run_once(joined("sharing_policy='FATPIPE' bandwidth_file='rate.txt'", far) + jobs).outcome.notes,
      Contains(HasSubstr("The FATPIPE l has a bandwidth profile")));
}

TEST_F(PlatformParts, ALinkKeepsWhatIsItsOwnWhateverItsNameEndsIn) {
  write("rate.txt", "0 250000\n");
  write("state.txt", "0 0\n");
  const std::string down = link("x_DOWN", "bandwidth='1MBps'");
  const std::string slowed = link("x_UP", "bandwidth='1MBps' bandwidth_file='rate.txt'");
  EXPECT_THAT(ends(crossing(slowed + down, "x_UP")), times_are({4}));
  EXPECT_THAT(ends(crossing(slowed + down, "x_DOWN")), times_are({1}));
  EXPECT_THAT(ends(crossing(link("x", "bandwidth='1MBps' bandwidth_file='rate.txt'") +
                                link("x_UP", "bandwidth='1MBps'") + down,
                            "x_UP")),
              times_are({1}));
  EXPECT_EQ(run_once(crossing(link("x_UP", "bandwidth='1MBps' state_file='state.txt'") + down, "x_UP"))
                .value("from-a.loss"),
            1);
  EXPECT_THAT(refused(crossing(link("x_UP", "bandwidth='1MBps' latency_file='rate.txt'") + down, "x_UP")),
              HasSubstr("a latency profile"));
  for (const std::string name : {"wattage_range", "watt_range"}) {
    const std::string links =
        fmt::format("<link id='x_UP' bandwidth='1MBps'><prop id='{}' value='3:7'/></link>{}", name, down);
    EXPECT_NEAR(run_once(crossing(links, "x_UP")).value("link.x_UP.energy"), 7, 1e-12);
  }
  EXPECT_THAT(ends(zone(host("a") + host("b") + link("x_UP", "bandwidth='1MBps'") + down +
                        route("a", "b", {"x_UP"})) +
                   channel("radio", "rates = ['4Mbps']\ngenerator = [[0]]\nlink = 'x_UP'") + sent("a") +
                   "channel = 'radio'\n" + app("hosts = 'b'")),
              times_are({2, 2}));
}

TEST_F(PlatformParts, ATraceReachesTheLinksAndHostsOfACluster) {
  const auto with = [&](const std::string& traces) {
    return platform(
               "<cluster id='c' prefix='n' suffix='' radical='0-1' speed='1Gf' bw='1MBps' lat='0' "
               "bb_bw='1GBps'/>" +
               traces) +
           sent("n0", "1MB", "0,1\n") + app("hosts = 'n1'");
  };
  for (const char* name : {"c_link_0_UP", "c_link_1_DOWN", "c_link_0", "c_backbone"}) {
    EXPECT_THAT(ends(with(connect("BANDWIDTH", name, "0 250000"))), times_are({5})) << name;
    EXPECT_EQ(run_once(with(connect("LINK_AVAIL", name, "0.5 0"))).value("from-n0.loss"), 1) << name;
    EXPECT_THAT(refused(with(connect("LATENCY", name, "0 1"))), HasSubstr("a latency profile")) << name;
  }
  EXPECT_THAT(ends(with(connect("BANDWIDTH", "c_link_0_DOWN", "0 250000") +
                        connect("LATENCY", "c_link_1_UP", "0 1"))),
              times_are({2}));
  EXPECT_THAT(ends(with(connect("SPEED", "n1", "0 0.5"))), times_are({3}));
  EXPECT_EQ(run_once(with(connect("HOST_AVAIL", "n1", "1.5 0"))).value("from-n0.loss"), 1);
  EXPECT_THAT(
      refused(with(connect("BANDWIDTH", "c_link_0", "0 1") + connect("BANDWIDTH", "c_link_0_UP", "0 2"))),
      HasSubstr("another as a direction of \"c_link_0\""));
}

TEST_F(PlatformParts, ATraceThatWouldHaveNoEffectIsRefused) {
  const auto reason = [&](const std::string& traces) {
    return refused(crossing(link("wan", "bandwidth='1MBps'"), "wan", traces));
  };
  for (const char* kind : {"BANDWIDTH", "LINK_AVAIL", "LATENCY"}) {
    EXPECT_THAT(reason(connect(kind, "wam", "0 1")),
                AllOf(HasSubstr("p.xml:2: error: a trace is connected to \"wam\", which is no link"),
                      HasSubstr("did you mean \"wan\"")));
    EXPECT_THAT(reason(connect(kind, "wan_UP", "0 1")), HasSubstr("which is no link"));
    EXPECT_THAT(reason(connect(kind, "b", "0 1")), HasSubstr("which is no link"));
  }
  for (const char* kind : {"SPEED", "HOST_AVAIL"}) {
    EXPECT_THAT(reason(connect(kind, "wan", "0 1")),
                HasSubstr("p.xml:2: error: a trace is connected to \"wan\", which is no host"));
  }
  EXPECT_THAT(
      reason(connect("SPEED", "b", "0 1") + "<trace_connect kind='SPEED' trace='SPEEDb' element='b'/>"),
      HasSubstr("already has such a profile"));
  EXPECT_THAT(reason(connect("SPEED", "b", "0 1") + "<trace id='SPEEDb' periodicity='1'>0 2</trace>"),
              HasSubstr("already declared on line 1"));
}

TEST_F(PlatformParts, ATraceIsReadAsSimGridReadsIt) {
  const std::string job = listed("s", "0,2\n", "to = 'app'") + app();
  EXPECT_THAT(ends(zone(host("h") + connect("SPEED", "h", "0 1\n<!-- slower -->\n1 0.25\n")) + job),
              times_are({5}));
  EXPECT_THAT(refused(zone(host("h") + connect("SPEED", "h", "0 1\n<!--\n-->\n1 x\n")) + job),
              HasSubstr("p.xml:4"));
  write("speed.txt", "0 1\n1 0.25\n");
  const Trial of_file =
      run_once(zone(host("h") + "<trace id='t' file='speed.txt' periodicity='2'/><trace_connect kind='SPEED' "
                                "trace='t' element='h'/>") +
               job);
  EXPECT_THAT(of_file.column(&LogRow::end), times_are({5}));
  EXPECT_THAT(of_file.outcome.notes, Contains(HasSubstr("periodicity of the <trace>")));
  write("old.txt", "0 2\n");
  EXPECT_THAT(ends(zone(host("h", "speed_file='speed.txt' availability_file='old.txt'")) + job),
              times_are({5}));
}

TEST_F(PlatformParts, CoordinatesGiveARouteALatencyAndNoLink) {
  // 13 ms in the plane, and heights of 2 ms and 5 ms.
  const std::string plane = platform("<zone id='z' routing='Vivaldi'>" + host("a", "coordinates='1 1 2'") +
                                     host("b", "coordinates='6 13 5'") + "</zone>") +
                            app("hosts = 'b'");
  const Trial once = run_once(plane + sent("a", "1GB", "0,1\n"));
  EXPECT_NEAR(once.value("from-a.response_time"), 1.02, 1e-12);
  EXPECT_THAT(once.outcome.notes, testing::Each(Not(HasSubstr("link"))));
  const std::string steady =
      plane + poisson("s", 20, "size = '1GB'\nhost = 'a'\nto = 'app'\nwork = " + exponential(0.01));
  const Trial trial = validate(steady, Engine::simgrid);
  EXPECT_THAT(trial.predicted("s.response_time", "bcmp"), close_to(0.02 + 1.0 / 80, 1e-12));
  trial.expect_exact("s.response_time", "bcmp");
  EXPECT_THAT(validate(steady).outcome.reason,
              AllOf(HasSubstr("coordinates"), HasSubstr("use --engine simgrid")));
}

TEST_F(PlatformParts, PeersAtOnePlaceGoFirstAndOthersKeepTheirDistance) {
  const auto peer = [](const char* name, const char* place) {
    return fmt::format("<peer id='{}' speed='1Gf' bw_in='1MBps' bw_out='1GBps' coordinates='{}' lat='1ms'/>",
                       name, place);
  };
  const std::string peers = platform("<zone id='z' routing='Vivaldi'>" + peer("a", "0 0 0") +
                                     peer("b", "300 400 0") + peer("c", "0 0 0") + "</zone>");
  const Trial trial = run_once(peers + sent("b") + sent("a", "1MB", "1,0\n") + app("hosts = 'c'"));
  EXPECT_THAT(trial.column(&LogRow::end), near({2.5, 2}, 2e-6));
  EXPECT_THAT(trial.outcome.notes, Contains(HasSubstr("lat of the <peer>")));
}

TEST_F(PlatformParts, ASpeedOrBandwidthOfZeroIsRefusedOnlyWhereItIsUsed) {
  write("rate.txt", "1 1MBps\n");
  const std::string spare = zone(
      "<host id='a' speed='0f'/><host id='b' speed='0f,2Gf' pstate='1'/><host id='c' speed='1Gf,0f' "
      "pstate='1'/>" +
      host("d") + link("l", "bandwidth='1MBps'") + link("cut", "bandwidth='0Bps'") +
      link("late", "bandwidth='0Bps' bandwidth_file='rate.txt'") + route("a", "b", {"l"}) +
      route("d", "b", {"cut"}) + route("c", "b", {"late"}));
  for (const Engine engine : both_engines) {
    EXPECT_THAT(log(spare + listed("s", "1,1\n", "to = 'front'\nhost = 'c'") +
                        element("balancer", "front", "policy = 'random'\nhost = 'a'\nto = 'app'") +
                        app("hosts = 'b'"),
                    engine)
                    .column(&LogRow::end),
                times_are({1.5}));
  }
  EXPECT_THAT(ends(spare + sent("a") + sent("c") + app("hosts = 'b'")), times_are({1, 2}));
  const std::string job = listed("s", "0,1\n", "to = 'app'");
  EXPECT_THAT(refused(spare + job + app()),
              AllOf(HasSubstr("app is placed on \"a\""), HasSubstr("is 0 flop/s")));
  EXPECT_THAT(refused(spare + job + app("hosts = 'c'\nspeed = '1Gf'")), HasSubstr("app is placed on \"c\""));
  EXPECT_THAT(refused(spare + sent("d") + app("hosts = 'b'")),
              HasSubstr("crosses the link \"cut\", whose bandwidth"));
}

}  // namespace
}  // namespace queuegrid
