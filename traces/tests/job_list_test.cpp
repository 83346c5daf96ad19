#include "traces/job_list.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

/// Sent to one VM, which may have work of its own.
Scenario load(const std::string& text, const std::optional<Law>& work = std::nullopt) {
  Scratch scratch;
  Scenario scenario{.sources = {{.job_file = Reference{scratch.write("jobs.csv", text)}}}};
  scenario.vms.push_back({.work = work});
  scenario.sources[0].path.push_back({.vm = 0});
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
    scenario.vms.emplace_back();
    scenario.sources[0].path.push_back({.vm = 0});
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

TEST(JobList, SaysHowItReadBareTimesBesideOtherUnits) {
  for (const char* text : {"arrival_ms,work\n500,120\n", "arrival,work\n500ms,120\n",
                           "arrival,work\n0,120\n0,80ms\n", "arrival (min),work\n1,120\n",
                           "arrival_s,work,wait_ms\n1,120,3\n", "# all times in ms\narrival,work\n0,120\n"}) {
    const Scenario scenario = load(text);
    EXPECT_EQ(scenario.sources[0].list->jobs[0].work, 120) << text;
    EXPECT_THAT(scenario.notes,
                Contains(AllOf(HasSubstr("in work were read as seconds"), HasSubstr("work_ms"))))
        << text;
  }
  EXPECT_THAT(load("arrival,work_ms\n5,120\n").notes, ElementsAre(HasSubstr("arrival_ms")));
  EXPECT_THAT(load("arrival_ms,work_ms,deadline\n5,120,300\n").notes, ElementsAre(HasSubstr("deadline_ms")));
  for (const char* text :
       {"arrival,work\n5,120\n", "arrival_ms,work_s\n5,120\n", "arrival_ms,work\n5,120ms\n",
        "arrival_s,work\n5,120\n", "arrival,work_ms\n0,120\n"}) {
    EXPECT_THAT(load(text).notes, testing::IsEmpty()) << text;
  }
  EXPECT_THAT(load("arrival,work_ms\n1700000000,120\n").notes, ElementsAre(HasSubstr("timestamps")));
}

TEST(JobList, NotesWorkThatNoVmTakes) {
  EXPECT_THAT(load("arrival,work\n0,1\n", Law{}).notes, ElementsAre(HasSubstr("column work of")));
  EXPECT_THAT(load("arrival\n0\n", Law{}).notes, testing::IsEmpty());
}

TEST(JobList, WorkWithColonsIsNoTimeOfDay) {
  const Scenario scenario =
      load("arrival|work|deadline\n2024-02-01|00:05:00|1:00:00\n2024-02-02|1-00:00:10|\n");
  EXPECT_THAT(scenario.sources[0].list->jobs, ElementsAre(testing::FieldsAre(0, 300, 3600, never),
                                                          testing::FieldsAre(86400, 86410, never, never)));
  EXPECT_THAT(scenario.notes, Contains(HasSubstr("not as times of day")));
}

TEST(JobList, GuessesNoTimeZone) {
  EXPECT_THAT(load("arrival,work\n2024-02-01 10:00 IST,1\n").notes,
              Contains(HasSubstr("IST has no sure offset")));
  Scratch scratch;
  const auto load_two = [&](const std::string& first, const std::string& second) {
    Scenario scenario{
        .sources = {{.job_file = Reference{scratch.write("a", "arrival\n2024-02-01 " + first)}},
                    {.job_file = Reference{scratch.write("b", "arrival\n2024-02-01 " + second)}}}};
    load_job_lists(scenario);
    return scenario;
  };
  EXPECT_EQ(load_two("10:00 CET", "09:01 UTC").sources[1].list->jobs[0].arrival, 60);
  EXPECT_THAT(refusal([&] { return load_two("10:00 CST", "10:00 UTC"); }),
              HasSubstr("CST has no sure offset"));
  EXPECT_THAT(load_two("10:00 CET", "10:00").notes, Contains(HasSubstr("b have no time zone")));
  EXPECT_THAT(load_two("10:00", "10:00").notes, ElementsAre(HasSubstr("timestamps")));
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
