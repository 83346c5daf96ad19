#include "cli/tests/support.hpp"
#include "validation/output.hpp"
#include "validation/report/result_set.hpp"

namespace queuegrid {
namespace {

// Each folder under stored/ was written by the version that introduced its format, and is never written
// again.

TEST_F(Command, ACampaignOfFormat1GivesItsTableAgain) {
  run("cp -r $R/cli/tests/stored/format-1/campaign old; mv old/results.csv expected.csv; queuegrid report "
      "old");
  EXPECT_EQ(read("old/results.csv"), read("expected.csv"));
  EXPECT_THAT(read("old/report.html"),
              AllOf(HasSubstr("Erlang C is within"), HasSubstr("<b>Response time.</b>")));
}

TEST_F(Command, ASizedReplayOfFormat1OpensWhole) {
  run("cp -r $R/cli/tests/stored/format-1/replay old; queuegrid report old");
  EXPECT_THAT(read("old/report.html"),
              AllOf(HasSubstr("The sizes that were tried"), HasSubstr("Both backlogs over time")));
  ResultSet result_set{read_manifest(path("old"))};
  std::string json;
  read_result_set(path("old"), result_set, [&](const Entry& entry) { json += to_json({entry.outcome}); });
  EXPECT_EQ(json, read("old/results.json"));
}

}  // namespace
}  // namespace queuegrid
