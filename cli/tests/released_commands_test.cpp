// The commands, flags and exit statuses of version 0.1.0, from its docs/commands.md and its --help.

#include "cli/tests/released.hpp"
#include "validation/outcome.hpp"

namespace queuegrid {
namespace {

using testing::StartsWith;

const std::string common_flags =
    " --set run.tolerance=10% --seed 7 --jobs 200 --engine direct --workers 1 --verbose";
const std::string trace_flags = " --states 2 --column speed --unit Mbps --timestamps ignore --bin 2s";
const std::string sizing = "size queue.toml --vary app.cores --target 'web.response_time<=600ms'";
const std::string replaying = "replay traces --rate 1Mbps --capacity 4Mbps";

TEST_F(Released, EachCommandHasHelpAndTheProgramAVersion) {
  accepts_each("@ --help", "validate simulate analyze replay fit size campaign papers report");
  accepts_each("@", "-h --help");
  EXPECT_THAT(output_of("--version"), StartsWith("queuegrid "));
}

TEST_F(Released, CommandsOnScenariosAndTracesTakeTheCommonFlags) {
  for (const std::string& command :
       Words{"validate queue.toml", "simulate queue.toml", "analyze queue.toml", sizing, replaying}) {
    SCOPED_TRACE(command);
    output_of(command + common_flags + " --all --format table --out out");
    EXPECT_THAT(read("out/results.json"),
                HasSubstr(command.starts_with("analyze") ? "metrics" : R"("seed":7)"));
    std::filesystem::remove_all(path("out"));
    EXPECT_THAT(
        output_of(command + " --precision 20% --engine simgrid -v --platform platform.xml --format csv"),
        StartsWith("scenario,"));
    EXPECT_EQ(json_of(command + " --jobs 200").at("status"), "ok");
  }
}

TEST_F(Released, CommandsThatSimulateAScenarioTakeAJobLog) {
  for (const std::string& command : Words{"validate queue.toml", "simulate queue.toml", sizing}) {
    output_of(command + " --jobs 200 --job-log log.csv");
    EXPECT_TRUE(std::filesystem::remove(path("log.csv"))) << command;
  }
}

TEST_F(Released, CommandsTakeSeveralInputs) {
  accepts_each("@ queue.toml stages.toml --jobs 200", "validate simulate analyze");
  output_of("size queue.toml stages.toml --vary app.cores --target 'app.utilization<=0.4' --jobs 200");
  output_of("replay traces ucc.csv --rate 1Mbps --capacity 4Mbps");
}

TEST_F(Released, ReplayAndFitTakeTheTraceFlags) {
  for (const std::string command :
       {"fit", "replay --rate 2Mbps --capacity 4Mbps --local-capacity 1Mbps --one-pass"}) {
    output_of(fmt::format("{} speeds.csv {}", command, trace_flags));
    output_of(command + " ucc.csv --drop-idle");
    accepts_each(command + " speeds.csv --column speed --unit Mbps --timestamps @", "start end");
  }
  EXPECT_THAT(output_of("fit ucc.csv"),
              AllOf(HasSubstr("[[channel]]"), HasSubstr("rates ="), HasSubstr("generator =")));
  EXPECT_THAT(output_of("replay ucc.csv --rate 1Mbps --target 100ms --prices prices.csv"),
              HasSubstr("prices.csv"));
}

TEST_F(Released, SizeTakesItsFlagsResourcesAndComparisons) {
  const std::string size = "size --engine direct --jobs 200 ";
  accepts_each(size + "queue.toml --target 'app.utilization<=0.4' --vary app.@", "cores count speed");
  output_of(size + "queue.toml --target 'app.blocking<=1%' --vary app.waiting_room");
  accepts_each(
      size + "tier.toml --set tier.structure=full-table --target 'tier.utilization<=5%' --vary tier.@",
      "nodes speed");
  accepts_each(size + "queue.toml --vary app.cores --max 8 --target 'web.response_time<=1s' --target 'app.@'",
               "utilization<0.4 utilization<=0.4 immediate_service>0.8 immediate_service>=0.8");
  EXPECT_THAT(
      output_of(size +
                "fluid.toml --vary cloud.capacity --target 'cloud.response_time<=100ms' --prices prices.csv"),
      HasSubstr("prices.csv"));
}

TEST_F(Released, CampaignAndPapersTakeTheirFlags) {
  // With --dry-run nothing goes to Slurm.
  for (const std::string command : {"campaign sweep.toml --dry-run", "papers mmn --dry-run --shard 1/100"}) {
    output_of(command + common_flags + " --full --time-limit 1min --executor local --format table --out out");
    output_of(command + " --precision 20% --engine simgrid -v --format json");
  }
  output_of("campaign sweep.toml --dry-run --platform platform.xml");
  output_of("papers gps --dry-run --shard 1/100 --platform platform.xml --format csv");
  for (const std::string command : {"campaign sweep.toml", "papers batch"}) {
    output_of(command +
              " --dry-run --executor slurm --partition short --account lab --time 1:00:00 --detach");
  }
  EXPECT_THAT(output_of("campaign size-keys.toml --dry-run --traces traces"), HasSubstr("a.csv"));
  EXPECT_THAT(output_of("papers offloading --dry-run --traces traces"), HasSubstr("a.csv"));
  output_of("papers gps mmn batch offloading schedulers --dry-run --shard 1/100");
  EXPECT_EQ(status_of("papers batch --merge"), 3) << err();  // since no point has run
  EXPECT_TRUE(std::filesystem::exists(path("papers/results.csv")));
}

TEST_F(Released, ACampaignRunsInShardsAndItsFolderHasItsFiles) {
  const std::string campaign = "campaign sweep.toml --jobs 200 --out out";
  output_of(campaign + " --shard 1/2");
  EXPECT_EQ(status_of(campaign + " --merge"), 3);
  EXPECT_THAT(output_of(campaign + " --shard 2/2 --format csv"), StartsWith("point,"));
  output_of("report out");
  for (const std::string& name : split_words("results.csv report.html manifest.json figures points")) {
    EXPECT_TRUE(std::filesystem::exists(path("out/" + name))) << name;
  }
}

TEST_F(Released, ExitStatusesKeepTheirMeanings) {
  EXPECT_EQ(status_of("analyze queue.toml"), 0);
  // Only a bug contradicts an exact formula, so no input can show this one.
  const Check contradicted{.prediction = {.kind = Kind::exact}, .verdict = Verdict::contradicted};
  EXPECT_EQ(exit_status({Outcome{.metrics = {{.checks = {contradicted}}}}}), 1);
  EXPECT_EQ(status_of("no-such-command"), 2);
  EXPECT_EQ(status_of("analyze queue.toml --no-such-flag"), 2);
  EXPECT_EQ(status_of("analyze queue.toml --set app.no_such_key=1"), 2);
  EXPECT_EQ(status_of("analyze queue.toml no-such-file.toml"), 2);
  // A load of 1.5 is refused alone, and is a result among several inputs.
  EXPECT_EQ(status_of("analyze queue.toml --set web.arrivals.rate=3"), 2);
  EXPECT_EQ(status_of("analyze queue.toml farm.toml --set web.arrivals.rate=3"), 0);
  EXPECT_EQ(status_of("analyze queue.toml >/dev/full"), 3);
}

}  // namespace
}  // namespace queuegrid
