#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

/// What the readers say of a file must reach the user of each command.
class FileNotes : public Command {
 protected:
  void SetUp() override {
    write("s.toml", R"(source = [{ name = "web", arrivals = "1/s", work = "0.1s", to = "app" }]
vm = [{ name = "app" }]
)");
    write("list.toml", R"(source = [{ name = "web", file = "jobs.csv", to = "app" }]
vm = [{ name = "app" }]
)");
  }

  /// Standard output and standard error, whatever the exit status.
  std::string said(const std::string& command) {
    shell("cd $T; queuegrid " + command);
    return out() + err();
  }
};

TEST_F(FileNotes, OnATraceReachEveryCommand) {
  write("cut.json", R"({"intervals": [{"sum": {"seconds": 1, "bits_per_second": 8e6}},
                                      {"sum": {"seconds": 1, "bits_per_second": 1e6}}], "error": "the link fell"})");
  write("fluid.toml", R"(channel = [{ name = "c", trace = "cut.json" }]
device = [{ name = "d", rate = "2Mbps", channel = "c", to = "i" }]
instance = [{ name = "i", capacity = "3Mbps" }]
)");
  const std::string replay = "replay cut.json --engine direct --rate ";
  for (const std::string& command : std::vector<std::string>{
           "fit cut.json", "analyze fluid.toml", "simulate fluid.toml --engine direct",
           replay + "2Mbps --capacity 3Mbps", replay + "2Mbps --capacity 3Mbps --format csv",
           replay + "2Mbps --capacity 3Mbps --format json", replay + "2Mbps --capacity 3Mbps cut.json",
           replay + "2Mbps --target 1s", replay + "2Mbps --target 1s cut.json",
           replay + "9Mbps --capacity 10Mbps"}) {
    EXPECT_THAT(said(command), HasSubstr("the link fell")) << command;
  }
}

TEST_F(FileNotes, OnAJobListReachEveryCommand) {
  write("jobs.csv", "arrival_ms,work\n0,30\n250,10\n");
  write("c.toml", "scenario = 'list.toml'\n[vary]\n'app.cores' = [1, 2]\n");
  for (const char* command :
       {"analyze list.toml", "simulate list.toml --engine direct", "validate list.toml --engine direct",
        "size list.toml --engine direct --vary app.cores --target 'web.response_time<=25s'",
        "campaign c.toml --engine direct --out out"}) {
    EXPECT_THAT(said(command), HasSubstr("work_ms for milliseconds")) << command;
  }
}

TEST_F(FileNotes, OnSamplesComeWithTheRefusalThatTheyMayExplain) {
  write("work.csv", "4,25\n7,5\n");
  const std::string command = "analyze s.toml --set \"web.work={law='empirical',file='work.csv'}\"";
  EXPECT_THAT(said(command + " --set app.cores=10"), HasSubstr("could be two columns"));
  EXPECT_THAT(said(command), AllOf(HasSubstr("error:"), HasSubstr("could be two columns")));
}

TEST_F(FileNotes, TimesOfArrivalGiveTheirRate) {
  // Three gaps in 1.5 s.
  write("times.csv", "arrival\n20\n20.25\n21\n21.5\n");
  EXPECT_THAT(said("analyze s.toml --set \"web.arrivals={law='empirical',file='times.csv'}\""),
              AllOf(HasSubstr("holds times of arrival"), HasSubstr("with a mean of 0.5 s")));
}

TEST_F(FileNotes, PricesMayNameTheirCurrency) {
  write("trace.csv", "rate (Mbps)\n8\n1\n");
  write("prices.csv",
        "static\tburstable\tcapacity Mbits/sec\tstatic_price (USD)\tburstable_price "
        "($/h)\tsurplus_price\tbaseline\n"
        "big\tsmall\t100\t0.25\t$7\t0.1\t30%\n");
  EXPECT_THAT(said("replay trace.csv --engine direct --rate 2Mbps --target 1s --prices prices.csv"),
              HasSubstr("is big, at 0.25 an hour"));
}

}  // namespace
}  // namespace queuegrid
