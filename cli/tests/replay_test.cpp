// What `replay` and `fit` say beyond one trace's own delay: the queue fit, the halves and --share.

#include <nlohmann/json.hpp>

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

class Replay : public Command {
 protected:
  /// A trace in which each pair gives the seconds and the Mbit/s of a stretch.
  void trace(const std::string& name, const std::vector<std::pair<int, int>>& stretches) {
    std::string text = "rate (Mbps)\n";
    for (const auto& [seconds, megabits] : stretches) {
      for (int second = 0; second < seconds; ++second) {
        text += fmt::format("{}\n", megabits);
      }
    }
    write(name, text);
  }

  Json last_line(const std::string& arguments) {
    return Json::parse(run("queuegrid replay " + arguments + " --rate 2Mbps --format json | tail -1"));
  }

  /// The mean delay at a cloud of 3 Mbit/s, after an outage in each period on a channel of 10 Mbit/s. The
  /// cloud's backlog rises for a quarter of the outage, to 7/4 of it, and then falls at 1 Mbit/s.
  static double delay_after(double outage, double period) { return 1.75 * outage * outage / period / 2; }
};

TEST_F(Replay, EachHalfIsReplayedByItself) {
  trace("t.csv", {{2, 0}, {18, 10}, {4, 0}, {16, 10}});
  const Json halves = last_line("t.csv --capacity 3Mbps")["halves"];
  EXPECT_THAT(halves.at(0).get<double>(), close_to(delay_after(2, 20), 1e-9));
  EXPECT_THAT(halves.at(1).get<double>(), close_to(delay_after(4, 20), 1e-9));
  EXPECT_THAT(run("queuegrid replay t.csv --rate 2Mbps --capacity 3Mbps --out out"),
              AllOf(HasSubstr("first half"), HasSubstr("may be far from this one")));
  EXPECT_THAT(run("rm out/report.html; queuegrid report out; cat out/report.html"), HasSubstr("first half"));
}

TEST_F(Replay, AHalfWithoutASteadyStateHasNoValue) {
  trace("t.csv", {{20, 1}, {20, 10}});
  EXPECT_EQ(last_line("t.csv --capacity 3Mbps")["halves"], Json::parse("[null, 0.0]"));
}

TEST_F(Replay, TheQueueFitKeepsALongOutageThatThePapersFitForgets) {
  std::vector<std::pair<int, int>> stretches{{40, 0}};
  for (int blink = 0; blink < 60; ++blink) {
    stretches.insert(stretches.end(), {{9, 10}, {1, 0}});
  }
  trace("t.csv", stretches);
  const Json delay = last_line("t.csv --capacity 3Mbps")["metrics"]["cloud.response_time"];
  std::map<std::string, double> ratios;
  for (const Json& prediction : delay["predictions"]) {
    EXPECT_NE(prediction["kind"], "exact");
    ratios[prediction["method"]] =
        prediction["value"].get<double>() / delay["simulated"]["value"].get<double>();
  }
  EXPECT_LT(ratios.at("fluid-tandem"), 0.3);
  EXPECT_THAT(ratios.at("queue-fit"), close_to(1, 0.3));
  // The printed chain is the same one.
  run("queuegrid fit t.csv --fit queue --rate 2Mbps > s.toml");
  write("rest.toml",
        "device = [{ name = 'd', channel = 't', rate = '2Mbps', to = 'cloud' }]\n"
        "instance = [{ name = 'cloud', capacity = '3Mbps' }]\n");
  const Json printed =
      Json::parse(run("cat rest.toml s.toml | sed 's/^name = .*/name = \"t\"/' > all.toml; queuegrid analyze "
                      "all.toml --format json"));
  EXPECT_THAT(printed["metrics"]["cloud.response_time"]["predictions"][0]["value"].get<double>(),
              close_to(ratios.at("queue-fit") * delay["simulated"]["value"].get<double>(), 1e-3));
}

TEST_F(Replay, AShareOfTheStableTracesDecidesOneCapacity) {
  run("mkdir set");
  for (const int outage : {1, 2, 4, 8}) {
    trace(fmt::format("set/{}.csv", outage), {{outage, 0}, {40 - outage, 10}});
  }
  trace("set/slow.csv", {{40, 1}});
  // With the delay that the third trace has at 3 Mbit/s as the target, three of the four need no more.
  const std::string ask = fmt::format("set --target {}s --share ", delay_after(4, 40));
  EXPECT_THAT(last_line(ask + "75%")["size"]["value"].get<double>(), close_to(3e6, 0.002));
  EXPECT_LT(last_line(ask + "50%")["size"]["value"].get<double>(), 2.9e6);
  EXPECT_GT(last_line(ask + "76%")["size"]["value"].get<double>(), 3.1e6);
  EXPECT_THAT(run("queuegrid replay --rate 2Mbps --out out " + ask + "75%"),
              AllOf(HasSubstr("on 3 of 4"), HasSubstr("Left out: 1")));
  EXPECT_THAT(run("rm out/report.html; queuegrid report out; cat out/report.html"), HasSubstr("on 3 of 4"));
}

TEST_F(Replay, OptionsThatCannotWorkAreRefused) {
  trace("t.csv", {{2, 0}, {18, 10}});
  for (const auto& [arguments, cause] : {
           std::pair("replay t.csv --rate 2Mbps --capacity 3Mbps --share 90%", "--target"),
           std::pair("replay t.csv --rate 2Mbps --target 1s --share 0", "not a share"),
           std::pair("replay t.csv --rate 2Mbps --target 1s --share 110%", "not a share"),
           std::pair("replay t.csv --rate 2Mbps --target 1s --fit best", "is no fit"),
           std::pair("replay t.csv --rate 2Mbps --target 1s --share ''", "not a share"),
           std::pair("fit t.csv --fit queu --rate 2Mbps", "is no fit"),
           std::pair("fit t.csv --fit queue", "--rate 2Mbps"),
           std::pair("fit t.csv --rate 2Mbps", "--fit queue"),
       }) {
    EXPECT_EQ(shell(fmt::format("cd $T; queuegrid {}", arguments)), 2) << arguments;
    EXPECT_THAT(err(), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace queuegrid
