#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

TEST_F(Command, ValidateGivesBothHalvesAsJson) {
  ASSERT_EQ(
      shell(
          "queuegrid validate scenarios/checkout.toml --set app.cores=1 --set web.arrivals.rate=2.5 --seed 7 "
          "--jobs 40000 --format json"),
      0)
      << err();
  const Json json = Json::parse(out());
  EXPECT_EQ(json["format"], 1);
  EXPECT_EQ(json["status"], "ok");
  EXPECT_EQ(json["engine"], "simgrid");
  EXPECT_EQ(json["seed"], 7);
  EXPECT_EQ(json["jobs"], 40000);
  const Json& metric = json["metrics"]["app.response_time"];
  EXPECT_EQ(metric["unit"], "s");
  EXPECT_NEAR(metric["simulated"]["value"], 0.4, 2 * metric["simulated"]["half_width"].get<double>());
  const Json& exact = metric["predictions"][0];
  EXPECT_EQ(exact["kind"], "exact");
  EXPECT_NEAR(exact["value"], 0.4, 1e-12);
  EXPECT_NEAR(exact["relative_error"], 0.4 / metric["simulated"]["value"].get<double>() - 1, 1e-12);
  EXPECT_EQ(err(), "");
}

TEST_F(Command, EachHalfLeavesOutTheOther) {
  ASSERT_EQ(shell("queuegrid analyze scenarios/checkout.toml --format json"), 0);
  EXPECT_THAT(
      out(), AllOf(HasSubstr("\"predictions\""), Not(HasSubstr("\"simulated\"")), Not(HasSubstr("verdict"))));
  ASSERT_EQ(shell("queuegrid simulate scenarios/job-list.toml --format json"), 0);
  EXPECT_THAT(out(), AllOf(HasSubstr("\"simulated\""), Not(HasSubstr("\"predictions\""))));
}

TEST_F(Command, MisprintsAreLeftOutOfTheDefaultTable) {
  ASSERT_EQ(shell("queuegrid analyze scenarios/checkout.toml --set run.watch=app.waiting_jobs"), 0);
  EXPECT_THAT(out(), AllOf(HasSubstr("app.waiting_jobs"), HasSubstr("310.8 ms"), Not(HasSubstr("mmn-eq11"))));
  ASSERT_EQ(shell("queuegrid analyze scenarios/checkout.toml --all"), 0);
  EXPECT_THAT(out(), HasSubstr("mmn-eq11 (published)"));
}

TEST_F(Command, BadInputIsStatusTwoWithCauseAndFix) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"validate scenarios/checkout.toml --set app.cores=4",
       "scenarios/checkout.toml:11:1: error: the VM \"app\" has load 1 "},
      {"validate scenarios/checkout.toml --precision nan", "--precision nan: error"},
      {"validate scenarios/checkout.toml --jobs -5", "--jobs -5: error"},
      {"validate scenarios/checkout.toml --engine fast", "--engine"},
      {"validate scenarios/checkout.toml --platform absent.xml", "cannot read \"absent.xml\""},
      {"validate scenarios/checkout.toml --job-log $T/absent/log.csv", "cannot write"},
      {"validate scenarios/unequal-hosts.toml --set app.hosts=nwe", "did you mean \"new\""},
      {"validate scenarios/unequal-hosts.toml --set app.cores=5 --engine direct", "--engine simgrid"},
      {"validate absent.toml", "No such file"},
      {"valdate x", "did you mean \"validate\""},
      {"campaign scenarios/checkout.toml --dry-run", "this is a scenario, not a campaign"},
      {"", "--help"},
  };
  for (const auto& [arguments, message] : cases) {
    EXPECT_EQ(shell("queuegrid " + arguments), 2) << arguments;
    EXPECT_THAT(err(), AllOf(HasSubstr(message), HasSubstr("\n  fix: ")));
    EXPECT_EQ(out(), "");
  }
}

TEST_F(Command, SeveralInputsEachGetAStatus) {
  const std::string make = "sed 's/cores = 5/cores = 3/' scenarios/checkout.toml > $T/busy.toml\n";
  EXPECT_EQ(shell(make + "queuegrid analyze $T/busy.toml scenarios/checkout.toml --format json"), 0);
  EXPECT_THAT(out(), testing::ContainsRegex("\"status\":\"unstable\",\"reason\":.*\n.*\"status\":\"ok\""));
  EXPECT_EQ(shell("queuegrid analyze absent.toml scenarios/checkout.toml --format csv"), 2);
  EXPECT_THAT(out(), AllOf(HasSubstr("\nabsent.toml,refused,"),
                           HasSubstr("\nscenarios/checkout.toml,ok,,app.jobs,")));
}

TEST_F(Command, ACrashedWorkerIsStatusThreeAndLosesNoEarlierFile) {
  write("log.csv", "earlier");
  // Each worker is ended by the system after one second of its own.
  EXPECT_EQ(shell("ulimit -t 1; queuegrid simulate scenarios/checkout.toml --jobs 1e10 --format json "
                  "--job-log $T/log.csv"),
            3);
  EXPECT_THAT(err(), HasSubstr("a worker process was ended by signal"));
  EXPECT_EQ(Json::parse(out())["status"], "failed");
  EXPECT_TRUE(Json::parse(out())["metrics"].empty());
  EXPECT_EQ(read("log.csv"), "earlier");
}

TEST_F(Command, AFullDiskIsStatusThree) {
  EXPECT_EQ(shell("queuegrid simulate scenarios/job-list.toml --job-log /dev/full"), 3);
  EXPECT_EQ(shell("queuegrid analyze scenarios/checkout.toml > /dev/full"), 3);
}

TEST_F(Command, WritesFilesInWhichNamesStayText) {
  write("jobs.csv", "arrival,work\n1,2\n");
  write("s.toml", "source = [{ name = '=cmd()', file = 'jobs.csv', to = 'a,b' }]\nvm = [{ name = 'a,b' }]");
  ASSERT_EQ(shell("queuegrid simulate $T/s.toml --job-log $T/log.csv --out $T/new/out --format json"), 0)
      << err();
  EXPECT_EQ(read("log.csv"),
            "replication,job,source,element,arrival,start,end,outcome\n0,0,'=cmd(),\"a,b\",1,1,3,done\n");
  EXPECT_EQ(read("new/out/results.json"), out());
  EXPECT_THAT(read("new/out/results.csv"), HasSubstr(",ok,,'=cmd().response_time,s,2,0,"));
  EXPECT_EQ(shell("queuegrid simulate $T/s.toml --job-log $T/jobs.csv"), 2);
  EXPECT_EQ(read("jobs.csv"), "arrival,work\n1,2\n");
}

TEST_F(Command, ReplayShowsThreeAnswersAndSaysWhenTheFitIsFarOff) {
  ASSERT_EQ(shell("queuegrid replay traces/synthetic/bus/city.csv --rate 2Mbps --capacity 3Mbps"), 0);
  EXPECT_THAT(out(),
              AllOf(HasSubstr("fluid-tandem (approximation)"), HasSubstr("proposition-1 (published)"),
                    HasSubstr("The fitted chain gives only"), HasSubstr("read as CSV, column rate (Mbps)")));
  EXPECT_EQ(shell("queuegrid replay traces/synthetic --rate 2 --capacity 3Mbps"), 2);
  EXPECT_THAT(err(), testing::MatchesRegex("--rate 2: error: [^\n]*\n  fix: [^\n]*\n"));
}

TEST_F(Command, ReplayRefusesOptionsThatItWouldIgnore) {
  for (const auto& [option, message] : std::vector<std::pair<std::string, std::string>>{
           {"--set cloud.capacity=5Mbps", "--capacity 3Mbps would replace this"},
           {"--set channel.trace=other.csv", "takes its traces as arguments"},
           {"--prices prices.csv", "only a capacity that is sized"}}) {
    EXPECT_EQ(shell("queuegrid replay traces/synthetic --rate 2Mbps --capacity 3Mbps " + option), 2)
        << option;
    EXPECT_THAT(err(), HasSubstr(message));
  }
}

TEST_F(Command, OneBadTraceDoesNotStopAFolder) {
  ASSERT_EQ(shell("cp -r traces/synthetic $T/set; cd $T/set; touch bus/empty.csv README.md; printf '0 1\\n1 "
                  "1\\n' > walk/slow"),
            0);
  EXPECT_EQ(shell("cd $T; queuegrid replay set --rate 2Mbps --capacity 3Mbps"), 2);
  EXPECT_THAT(err(), HasSubstr("set/bus/empty.csv:1: error: the trace is empty"));
  EXPECT_THAT(out(), testing::ContainsRegex("\nset/bus +2 +0 +1 .*\nset/walk +1 +1 +0 .*\nall +3 +1 +1 "));
}

TEST_F(Command, ShowsProgressOnATerminal) {
  shell(
      "script -qc 'timeout --foreground 3 queuegrid simulate scenarios/checkout.toml --jobs 1e10' /dev/null");
  EXPECT_THAT(out(), testing::ContainsRegex("% of [0-9,]+ jobs, [0-9.]+ [a-z]+ left"));
}

TEST_F(Command, EveryExampleScenarioValidates) {
  EXPECT_EQ(shell("queuegrid validate scenarios/*.toml --set run.max_jobs=40000"), 0) << out() << err();
  EXPECT_THAT(out(), Not(HasSubstr("unstable")));
}

}  // namespace
}  // namespace queuegrid
