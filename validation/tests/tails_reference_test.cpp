// Distributions computed apart from the project. They are not part of it.

#include <nlohmann/json.hpp>

#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

Json tail_cases() {
  Json cases = Json::parse(std::ifstream(shared_folder() / "reference/tails.json"));
  EXPECT_EQ(cases.size(), 16);
  return cases;
}

TEST(Reference, ExactTails) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const Json& entry : tail_cases()) {
    const Trial trial = Bench().analyze(entry["scenario"]);
    for (const auto& [name, value] : entry["expect"].items()) {
      const std::vector<Check>& checks = trial.metric(name).checks;
      EXPECT_EQ(checks.at(0).prediction.kind, Kind::exact) << entry["name"] << name;
      for (const Check& check : checks) {
        if (check.prediction.kind == Kind::exact) {
          EXPECT_THAT(check.prediction.value.value(), close_to(value, entry["tol"]))
              << entry["name"] << name << check.prediction.method;
        }
      }
    }
  }
}

/// Each value must be known to `reach`, and pass as an exact prediction would.
void expect_simulated_tails(Engine engine, const std::string& precision, double reach) {
  std::vector<Outcome> outcomes;
  for (const Json& entry : tail_cases()) {
    Json names;
    for (const auto& each : entry["expect"].items()) {
      names.push_back(each.key());
    }
    const StudyOptions options{
        .analyze = false,
        .overrides = {{"run.watch", names.dump(), "--set"}, {"run.precision", precision, "--set"}},
        .simulation = {.engine = engine}};
    Outcome outcome = Bench().run(entry["scenario"], options).outcome;
    outcome.title = entry["name"];
    for (MetricOutcome& metric : outcome.metrics) {
      if (entry["expect"].contains(metric.metric.name)) {
        const double truth = entry["expect"][metric.metric.name];
        metric.checks.push_back({.prediction = {"reference", Kind::exact, truth}});
        EXPECT_EQ(metric.simulated.value().trust, Trust::firm) << outcome.title << metric.metric.name;
        EXPECT_LT(metric.simulated.value().half_width.value(), reach * truth)
            << outcome.title << metric.metric.name;
        names.erase(0);
      }
    }
    EXPECT_TRUE(names.empty()) << outcome.title << outcome.reason;
    outcomes.push_back(outcome);
  }
  compare(outcomes);
  EXPECT_EQ(exit_status(outcomes), 0) << to_table(outcomes, false);
}

TEST(Reference, SimulatedTailsOnTheDirectEngine) {
  SKIP_WITHOUT_SHARED_DATA();
  expect_simulated_tails(Engine::direct, "2%", 0.025);
}

TEST(Reference, SimulatedTailsOnSimGrid) {
  SKIP_WITHOUT_SHARED_DATA();
  expect_simulated_tails(Engine::simgrid, "9%", 0.1);
}

}  // namespace
}  // namespace queuegrid
