// An approximation says so beside its number when the system is unlike those on which it was measured.

#include <nlohmann/json.hpp>

#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using testing::Contains;
using testing::Not;

const std::string slow_bursts =
    source("web", "{ law = 'mmpp', rates = [2, 8], generator = [[-0.01, 0.01], [0.01, -0.01]] }",
           law("lognormal", 0.1));

class Ranges : public testing::Test, public Bench {
 protected:
  /// The note of the first prediction if that is outside its range, and otherwise "inside".
  std::string range_of(const std::string& scenario, const std::string& metric = "app.response_time") {
    const Prediction first = analyze(scenario).metric(metric).checks.at(0).prediction;
    EXPECT_EQ(first.kind, Kind::approximation) << first.method;
    return first.outside_range ? first.note : "inside";
  }
};

TEST_F(Ranges, SlowBurstsAreMarkedInEveryForm) {
  // With exponential work their Markov chain gives a wait of 0.318 s, and two moments 5.6 s. This work has no
  // exact formula.
  const Trial run = analyze(slow_bursts + app());
  EXPECT_THAT(to_table({run.outcome}, false),
              testing::AllOf(testing::ContainsRegex("app.waiting_time +\\? "), HasSubstr("\n? marks"),
                             HasSubstr("lasting bursts")));
  const auto json = nlohmann::json::parse(to_json({run.outcome}));
  EXPECT_EQ(json["metrics"]["app.waiting_time"]["predictions"][0]["outside_range"], true);
  EXPECT_EQ(json["metrics"]["web.response_time"]["predictions"][0]["outside_range"], true);
  EXPECT_FALSE(json["metrics"]["app.utilization"]["predictions"][0].contains("outside_range"));
  EXPECT_THAT(notes_for_csv(run.outcome), Contains(HasSubstr("two-moment may be far off")));
  EXPECT_THAT(range_of(slow_bursts + app("waiting_room = 10"), "app.blocking"), HasSubstr("lasting bursts"));
}

TEST_F(Ranges, EachLimitNamesWhatIsBeyondIt) {
  const auto queue = [](const std::string& gaps, double work, double scv, const std::string& keys = "") {
    return source("web", gaps, law("gamma", work, scv)) + app(keys);
  };
  const std::string smooth = law("gamma", 1, 0.5);
  EXPECT_EQ(range_of(queue(smooth, 0.7, 2)), "inside");
  EXPECT_THAT(range_of(queue(law("pareto", 1, 3), 0.7, 2)), HasSubstr("Pareto"));
  EXPECT_THAT(range_of(queue(law("gamma", 1, 20), 0.7, 2)), HasSubstr("gaps of web is 20"));
  EXPECT_THAT(range_of(queue(smooth, 0.7, 20)), HasSubstr("work at app is 20"));
  EXPECT_THAT(range_of(queue(smooth, 0.99, 2)), HasSubstr("load of app is 0.99"));
  EXPECT_THAT(range_of(queue(smooth, 700, 2, "cores = 1000")), HasSubstr("cores of app"));
  EXPECT_THAT(range_of(queue(smooth, 0.05, 2), "app.waiting_time"), HasSubstr("the wait at app is under"));
  EXPECT_THAT(range_of(queue(smooth, 0.3, 2, "waiting_room = 20"), "app.blocking"), HasSubstr("loses under"));
}

TEST_F(Ranges, WhatIsOutsideUpstreamIsOutsideDownstreamAndEndToEnd) {
  const std::string scenario = slow_bursts + app("to = 'db'") + element("vm", "db", "");
  EXPECT_THAT(range_of(scenario, "db.response_time"), HasSubstr("lasting bursts"));
  EXPECT_THAT(range_of(scenario, "web.response_time"), HasSubstr("lasting bursts"));
}

TEST_F(Ranges, AnExactFormulaHasNoRange) {
  const Trial run = analyze(source("web", exponential(1), law("lognormal", 0.99, 50)) + app());
  EXPECT_FALSE(run.check("app.waiting_time", "pollaczek-khinchine").prediction.outside_range);
  EXPECT_THAT(to_table({run.outcome}, false), Not(HasSubstr("? ")));
}

}  // namespace
}  // namespace queuegrid
