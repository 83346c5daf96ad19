// Jobs that cross a channel or a platform's links.

#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

/// 2 MB cross a link of 1 MB/s whose rate is different from time 1 to 3.
struct Crossing {
  double megabytes_per_second;
  double start;
  double end;
};
const std::vector<Crossing> crossings{{0, 0, 4}, {0, 1.5, 5}, {4, 0, 1.25}, {0.5, 1.5, 4.25}};

class Transfers : public testing::Test, protected Bench {
 protected:
  std::string jobs(const std::string& rows, const std::string& keys) {
    write("jobs.csv", "arrival,size,work\n" + rows);
    return source("s", "file = 'jobs.csv'\n" + keys) + app("hosts = 'b'");
  }
  /// Hosts a and b, joined by the link "radio" with these attributes, and c without a route.
  std::string platform(const std::string& link) {
    write("p.xml",
          "<platform version='4.1'><zone id='z' routing='Full'><host id='a' speed='1Gf'/><host id='b' "
          "speed='1Gf'/>"
          "<host id='c' speed='1Gf'/><link id='radio' bandwidth='1MBps' " +
              link + "/><route src='a' dst='b'><link_ctn id='radio'" +
              std::string(link.find("DUPLEX") == std::string::npos ? "" : " direction='UP'") +
              "/></route></zone></platform>");
    return "platform = 'p.xml'\n";
  }
  std::string trace(const std::string& rows, const std::string& keys = "") {
    write("trace.csv", "duration,rate (MBps)\n" + rows);
    return channel("lte", "trace = 'trace.csv'\n" + keys);
  }
  void expect_ends(const std::string& scenario, Engine engine, const std::vector<double>& ends) {
    Trial trial = log(scenario, engine);
    std::erase_if(trial.log, [](const LogRow& row) { return row.element != "app"; });
    EXPECT_THAT(trial.column(&LogRow::end), Pointwise(DoubleNear(1e-9), ends)) << scenario;
  }
  std::string reason(const std::string& scenario, Engine engine = Engine::simgrid) {
    const Trial trial = validate(scenario, engine);
    EXPECT_EQ(trial.status(), 2);
    return trial.outcome.reason;
  }
};

TEST_F(Transfers, FollowAChannelThroughOutagesAndBursts) {
  for (const Crossing& crossing : crossings) {
    for (const Engine engine : {Engine::simgrid, Engine::direct}) {
      expect_ends(platform("") + trace(fmt::format("1,1\n2,{}\n100,1\n", crossing.megabytes_per_second)) +
                      jobs(fmt::format("{},2MB,0\n", crossing.start), "channel = 'lte'"),
                  engine, {crossing.end});
    }
  }
}

TEST_F(Transfers, FollowABandwidthFileThroughOutagesAndBursts) {
  for (const Crossing& crossing : crossings) {
    for (const char* link : {"", "latency='0'", "sharing_policy='SPLITDUPLEX'", "sharing_policy='FATPIPE'"}) {
      write("rate.profile", fmt::format("1 {}\n3 1MBps\n", 1e6 * crossing.megabytes_per_second));
      expect_ends(platform(link + std::string(" bandwidth_file='rate.profile'")) +
                      jobs(fmt::format("{},2MB,0\n", crossing.start), "host = 'a'"),
                  Engine::simgrid, {crossing.end});
    }
  }
}

TEST_F(Transfers, OneDueAsAnOutageStartsStillEnds) {
  write("rate.profile", "0.3 0\n3 1e6\n");
  expect_ends(platform("bandwidth_file='rate.profile'") + jobs("0.1,200kB,0\n", "host = 'a'"),
              Engine::simgrid, {0.3});
  for (const Engine engine : {Engine::simgrid, Engine::direct}) {
    expect_ends(platform("") + trace("0.3,1\n2,0\n") + jobs("0.1,200kB,0\n", "channel = 'lte'"), engine,
                {0.3});
  }
}

TEST_F(Transfers, AProfileRepeatsAsSimGridDefinesIt) {
  // Up for 1 s, then down for 2 s, again and again.
  for (const char* profile : {"0 1e6\n1 0\nPERIODICITY 3\n", "# comment\nLOOPAFTER 2\n0 1e6\n1 0\n"}) {
    write("rate.profile", profile);
    expect_ends(platform("bandwidth_file='rate.profile'") + jobs("0,2.5MB,0\n", "host = 'a'"),
                Engine::simgrid, {6.5});
  }
}

TEST_F(Transfers, AChannelIsFirstInFirstOutAndALinkIsShared) {
  const std::string rows = "0,2MB,0.5\n1,500kB,0.25\n";
  expect_ends(platform("latency='10ms'") + jobs(rows, "host = 'a'"), Engine::simgrid, {3.01, 2.26});
  // The channel sets the link's rate, and the link still adds its latency.
  const std::string driven = platform("latency='10ms'") + trace("1,2\n", "link = 'radio'") +
                             jobs(rows, "host = 'a'\nchannel = 'lte'");
  expect_ends(driven, Engine::simgrid, {1.51, 1.76});
  const Trial trial = log(driven, Engine::simgrid);
  EXPECT_THAT(trial.log[2], testing::FieldsAre(0, 1, "s", "lte", 1, 1, 1.25, "done"));
  EXPECT_NEAR(trial.value("s.response_time"), (1.51 + 0.76) / 2, 1e-9);
  EXPECT_NEAR(trial.value("app.response_time"), 0.5, 1e-9);
}

TEST_F(Transfers, InSteadyStateAChannelIsAnMd1QueueAndALinkAProcessorSharingOne) {
  const std::string stream =
      source("s", exponential(1), "0", "size = '500kB'\nhost = 'a'") + app("hosts = 'b'");
  const auto expect_mean = [&](const Trial& trial, double mean) {
    EXPECT_NEAR(trial.value("s.response_time"), mean,
                2 * trial.estimate("s.response_time").half_width.value());
    EXPECT_EQ(trial.status(), 0);
  };
  expect_mean(validate(platform("") + stream, Engine::simgrid), 1);
  expect_mean(validate("[[channel]]\nname = 'lte'\nrate = '1MBps'\n" +
                       source("s", exponential(1), "0", "size = '500kB'\nchannel = 'lte'") + app()),
              0.75);
}

TEST_F(Transfers, PeriodicJobsMeetEveryPhaseOfALoopedTrace) {
  // A job is delayed by 0.5 s on average in 1 of 60 phases, and by 1 s in another 0.1.
  const Trial trial = validate("[run]\nseed = 2\n" + trace("59,1\n1,0\n") +
                               source("s", "'60s'", "0", "size = '100kB'\nchannel = 'lte'") + app());
  EXPECT_NEAR(trial.value("s.response_time"), 0.11, 2 * trial.estimate("s.response_time").half_width.value());
  EXPECT_GT(trial.value("s.response_time"), 0.1001);
}

TEST_F(Transfers, OverAChannelMakeTheVmsFormulasApproximations) {
  const Trial trial =
      analyze(channel("lte", "rate = '1MBps'") +
              source("s", exponential(1), exponential(0.5), "size = '500kB'\nchannel = 'lte'") + app());
  EXPECT_THAT(trial.check("app.jobs", "two-moment").prediction.note, HasSubstr("crosses the channel lte"));
  EXPECT_EQ(trial.check("app.utilization", "flow-balance").prediction.kind, Kind::exact);
}

TEST_F(Transfers, AreRefusedWhereTheyCannotWork) {
  const std::string row = "0,1,0\n";
  EXPECT_THAT(reason(platform("") + jobs(row, "host = 'c'")), HasSubstr("needs a route from \"c\" to \"b\""));
  EXPECT_THAT(reason(platform("") + jobs(row, "host = 'a'"), Engine::direct),
              HasSubstr("use --engine simgrid"));
  EXPECT_THAT(reason(platform("") + trace("1,1\n", "link = 'radio'") + jobs(row, "host = 'a'")),
              HasSubstr("which the channel \"lte\" drives"));
  EXPECT_THAT(
      reason(platform("") + trace("1,1\n", "link = 'wire'") + jobs(row, "host = 'a'\nchannel = 'lte'")),
      HasSubstr("has no link \"wire\""));
  EXPECT_THAT(reason(platform("") + trace("1,0\n") + jobs(row, "channel = 'lte'")),
              HasSubstr("mean throughput of 0"));
  EXPECT_THAT(reason(platform("") + source("s", exponential(1), "0", "size = '1MB'\nhost = 'a'") +
                     app("hosts = 'b'")),
              HasSubstr("the link \"radio\" has a long-run bandwidth of 8 Mbit/s"));
  for (const auto& [profile, cause] :
       {std::pair("1 0\n", "ends in an outage"), std::pair("2 1\n1 1\n", "rate.profile:2: error: the date 1"),
        std::pair("0 10MB\n", "rate.profile:1: error")}) {
    write("rate.profile", profile);
    EXPECT_THAT(reason(platform("bandwidth_file='rate.profile'") + jobs(row, "host = 'a'")),
                HasSubstr(cause));
  }
  EXPECT_THAT(reason(platform("latency_file='rate.profile'") + jobs(row, "host = 'a'")),
              HasSubstr("not built yet"));
}

}  // namespace
}  // namespace queuegrid
