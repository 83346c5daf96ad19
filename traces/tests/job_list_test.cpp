#include "traces/job_list.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

Scenario load(const std::string& text) {
  Scratch scratch;
  Scenario scenario{.sources = {{.job_file = Reference{scratch.write("jobs.csv", text)}}}};
  load_job_lists(scenario);
  return scenario;
}

TEST(JobList, SortsByArrivalAndSaysSo) {
  const Scenario scenario = load("arrival,work,deadline,user\n5,1,,ann\n2,300Mf,2s,bo\n2,7,,cy\n");
  const std::vector<ListedJob>& jobs = scenario.sources[0].list->jobs;
  EXPECT_THAT(jobs, ElementsAre(testing::FieldsAre(2, 0.3, 2, never), testing::FieldsAre(2, 7, never, never),
                                testing::FieldsAre(5, 1, never, never)));
  EXPECT_TRUE(has_deadline(scenario.sources[0]));
  EXPECT_THAT(scenario.notes, ElementsAre(HasSubstr("not used: user"), HasSubstr("sorted")));
}

TEST(JobList, NotesTheKeysThatItReplaces) {
  const auto notes = [](const std::string& rows, const RunSettings& run) {
    Scratch scratch;
    const Reference file{scratch.write("jobs.csv", "arrival,work,deadline,size\n" + rows)};
    Scenario scenario{.run = run, .sources = {{.name = "s", .job_file = file, .deadline = 1, .size = 10}}};
    load_job_lists(scenario);
    return scenario.notes;
  };
  EXPECT_THAT(notes("0,1,2,5\n", {}), ElementsAre(HasSubstr("deadline of s"), HasSubstr("size of s")));
  EXPECT_THAT(notes("0,1,2,5\n1,1,,\n", {}), testing::IsEmpty());
  EXPECT_THAT(notes("0,1,,\n", {.jobs = 3}), ElementsAre(HasSubstr("runs to its end")));
}

TEST(JobList, CountsTimestampsFromTheFirst) {
  const Scenario scenario = load("arrival,work\n1700000000,1\n1700000002.5,1\n");
  EXPECT_EQ(scenario.sources[0].list->jobs[1].arrival, 2.5);
  EXPECT_THAT(scenario.notes, ElementsAre(HasSubstr("timestamps")));
  EXPECT_THAT(refusal([] { return load("arrival,work\n1700000000000,1\n"); }), HasSubstr("arrival_ms"));
  EXPECT_THAT(refusal([] { return load("arrival,work,deadline\n1700000000,1,1700000005\n"); }),
              HasSubstr("after its arrival"));
}

TEST(JobList, DatesGiveTheGapsAsWritten) {
  const Scenario scenario = load("arrival,work\n1999-12-31 23:59:59.9,1\n2000-01-01 00:00:00.2,1\n");
  EXPECT_EQ(scenario.sources[0].list->jobs[1].arrival, 0.3);
  EXPECT_EQ(load("arrival,work\n09:00:00.1,1\n09:00:00.4,1\n").sources[0].list->jobs[1].arrival, 0.3);
}

TEST(JobList, SeveralMustShareAClock) {
  Scratch scratch;
  const auto second_start = [&](const std::string& first, const std::string& second) {
    Scenario scenario{
        .sources = {{.job_file = Reference{scratch.write("a", "arrival,work\n" + first + ",1")}},
                    {.job_file = Reference{scratch.write("b", "arrival,work\n" + second + ",1")}}}};
    load_job_lists(scenario);
    return scenario.sources[1].list->jobs[0].arrival;
  };
  EXPECT_EQ(second_start("1512060506", "2017-11-30 16:49:00"), 34);
  EXPECT_THAT(refusal([&] { return second_start("0", "2017-11-30"); }), HasSubstr("one clock"));
  EXPECT_THAT(refusal([&] { return second_start("01/02/2024", "01/03/2024"); }), HasSubstr("one clock"));
}

}  // namespace
}  // namespace queuegrid
