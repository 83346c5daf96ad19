// A campaign's [[conclusion]] tables, and the metrics that its figures ask for by name.

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

class Conclusions : public Command {
 protected:
  /// M/M/1 at the loads 0.2, 0.6 and 0.8, whose response times are 1.25, 2.5 and 5 s.
  void campaign(const std::string& tables) {
    write("s.toml",
          "source = [{ name = 'web', to = 'app', arrivals = { law = 'exponential', rate = 0.5 } }]\n"
          "vm = [{ name = 'app', work = { law = 'exponential', mean = 1 } }]\n[run]\njobs = 2e4\n");
    write("c.toml", "scenario = 's.toml'\n[vary]\n'web.arrivals.rate' = [0.8, 0.2, 0.6]\n" + tables);
  }

  /// The words of the report, once it is made again from the stored results.
  std::string report() {
    return run(
        "queuegrid campaign c.toml --out out --engine direct >/dev/null; rm out/report.html\n"
        "queuegrid report out >/dev/null; sed 's/<[^>]*>/ /g' out/report.html | tr -s ' '");
  }

  static std::string conclusion(const std::string& about, const std::string& metric,
                                const std::string& keys) {
    return fmt::format("[[conclusion]]\nabout = '{}'\nmetric = '{}'\n{}\n", about, metric, keys);
  }
};

TEST_F(Conclusions, ATrendAndAMajorityCanHoldOrFail) {
  const std::string along = "\nalong = 'web.arrivals.rate'";
  campaign(conclusion("Load slows", "web.response_time", "expect = 'rises'" + along) +
           conclusion("Load speeds", "web.response_time", "expect = 'falls'" + along) +
           conclusion("Busy", "app.utilization", "expect = 'mostly'") +
           conclusion("Idle", "app.state_0", "expect = 'mostly'"));
  EXPECT_THAT(report(),
              AllOf(HasSubstr("Holds Load slows: along web.arrivals.rate"), HasSubstr("1.250 s at 0.2"),
                    HasSubstr("Differs Load speeds"), HasSubstr("Holds Busy: that is so at 2 of 3 points"),
                    HasSubstr("Differs Idle: that is so at 1 of 3 points")));
}

TEST_F(Conclusions, AnUnstablePointDoesNotTurnATrendRound) {
  campaign("");
  // One core cannot take 1.9 jobs a second, which two take slowly.
  write("c.toml", "scenario = 's.toml'\n[vary]\n'web.arrivals.rate' = [0.2, 1.9]\n'app.cores' = [1, 2, 3]\n" +
                      conclusion("Cores help", "web.response_time", "expect = 'falls'\nalong = 'app.cores'"));
  EXPECT_THAT(report(), AllOf(HasSubstr("Holds Cores help"), HasSubstr("Left out: 2 of the points")));
}

TEST_F(Conclusions, AFigureGetsThePercentileThatItNames) {
  campaign("[[figure]]\ntitle = 'Tail'\nx = 'web.arrivals.rate'\ny = 'web.response_time_p90'\n");
  static_cast<void>(report());
  EXPECT_THAT(read("out/results.csv"), AllOf(HasSubstr("web.response_time_p90"), HasSubstr(",11.5129")));
}

TEST_F(Conclusions, ATrendNeedsItsDirection) {
  for (const auto& [keys, cause] :
       {std::pair("expect = 'rises'", "along"), std::pair("expect = 'up'", "mostly"),
        std::pair("expect = 'mostly'", "no share"),
        std::pair("expect = 'mostly'\nalong = 'web.arrivals.rate'", "has no effect")}) {
    campaign(conclusion("Load slows", "web.response_time", keys));
    EXPECT_EQ(shell("cd $T; queuegrid campaign c.toml --dry-run"), 2);
    EXPECT_THAT(err(), AllOf(HasSubstr("c.toml:"), HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace queuegrid
