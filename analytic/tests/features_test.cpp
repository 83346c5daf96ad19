#include "analytic/predictors/poisson_queue.hpp"
#include "model/placement/placement.hpp"
#include "model/read/scenario_reader.hpp"
#include "model/tests/support.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

Scenario one_vm(const std::string& keys) {
  Scenario scenario = parse_scenario(
      "[[source]]\nname = 'web'\nto = 'app'\narrivals = { law = 'exponential', rate = 1 }\n"
      "work = { law = 'exponential', mean = 0.5 }\n[[vm]]\nname = 'app'\n" +
          keys,
      "scenario.toml");
  place_vms(scenario);
  solve_traffic(scenario);
  return scenario;
}

TEST(Features, FollowFromTheKeys) {
  EXPECT_EQ(features_of(one_vm("")), Features{});
  EXPECT_EQ(features_of(one_vm("cores = 2\nwaiting_room = 3\ndiscipline = 'edf'")),
            (Features{Feature::several_cores, Feature::finite_room, Feature::deadline_order}));
  EXPECT_EQ(features_of(one_vm("count = 2\nwork = 0.1\nto = { app = 0.1 }")),
            (Features{Feature::copies, Feature::other_laws, Feature::routing}));
}

TEST(Features, APredictorIsAskedOnlyAboutThoseThatItUnderstands) {
  const Predictor eager{
      .predict = [](const Queue& /*queue*/, Answers& answers) { answers.list.emplace_back(); },
      .understands = {Feature::several_cores}};
  const auto is_asked = [&](const std::string& keys) {
    const Scenario scenario = one_vm(keys);
    Answers answers;
    eager.run(poisson_queue(scenario, scenario.vms[0], 0), answers);
    return !answers.list.empty();
  };
  EXPECT_TRUE(is_asked(""));
  EXPECT_TRUE(is_asked("cores = 4\ncount = 2"));
  EXPECT_FALSE(is_asked("cores = 4\nwaiting_room = 1"));
  EXPECT_FALSE(is_asked("discipline = 'ps'"));
}

TEST(Features, OneThatNoPredictorKnowsSilencesThemAll) {
  const Scenario scenario = one_vm("");
  Queue queue = poisson_queue(scenario, scenario.vms[0], 0);
  Answers before;
  run_predictors(queue, before);
  EXPECT_THAT(before.list, Contains(testing::Field(&Answer::method, "erlang-c")));
  queue.other_features = {static_cast<Feature>(63)};  // as the feature of a new key would be
  Answers after;
  run_predictors(queue, after);
  EXPECT_THAT(after.list, testing::IsEmpty());
}

}  // namespace
}  // namespace queuegrid
