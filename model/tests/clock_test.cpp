#include "model/tables/table.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

/// The rows are separated by bars, and the columns by semicolons.
std::vector<double> read_times(std::string rows, const std::string& header = "arrival") {
  std::ranges::replace(rows, '|', '\n');
  Scratch scratch;
  Clock clock = Clock::numbers;
  std::vector<double> times;
  read_table(scratch.write("t.csv", header + ";other\n" + rows), {},
             {{.name = "arrival", .dimension = Dimension::time, .clock = &clock}},
             [&](TableRow row) { times.push_back(row[0].value()); });
  return times;
}

TEST(Clock, ReadsEachSpellingAsTheSameMoment) {
  // date -u -d '2017-11-30 16:48:26' +%s
  for (const char* text :
       {"2017-11-30 16:48:26", "2017-11-30T16:48:26Z", "2017/11/30 16:48:26.000", "2017.11.30_16.48.26",
        "30.11.2017 16:48:26", "30/11/2017, 16:48:26", "11/30/2017 4:48:26 PM", "11/30/17 4:48:26pm",
        "30-Nov-17 16:48:26", "30 november 2017 16:48:26", "Nov 30, 2017 16:48:26",
        "Thu, 30 Nov 2017 16:48:26 GMT", "30/Nov/2017:17:48:26 +0100", "2017-11-30T11:18:26-05:30",
        "2017-11-30 17:48:26 UTC+01", "1512060506"}) {
    EXPECT_THAT(read_times(text), ElementsAre(1512060506)) << text;
  }
  EXPECT_THAT(read_times("1970-01-02|1970-01-02 00:01|1970-01-02 00:01:00,5"),
              ElementsAre(86400, 86460, 86460.5));
  EXPECT_THAT(read_times("1970-01-01;23:59:59|1970-01-02;0:00"), ElementsAre(86399, 86400));
  EXPECT_THAT(read_times("01.01.70|02.01.70 12:01\u202FAM"), ElementsAre(0, 86460));
  EXPECT_THAT(read_times("12:00:01 AM|9:30:00|12:15 PM"), ElementsAre(1, 34200, 44100));
  EXPECT_THAT(read_times("1970-01-01;23:59:59|1970-01-02;0:00", "Datum;Arrival time"),
              ElementsAre(86399, 86400));
}

TEST(Clock, ALaterDateSettlesWhichPartIsTheDay) {
  EXPECT_THAT(read_times("01/02/1970|13/02/1970"), ElementsAre(31 * 86400, 43 * 86400));
  EXPECT_THAT(read_times("01/02/1970|01/13/1970"), ElementsAre(1 * 86400, 12 * 86400));
  const std::vector<double> one_day = read_times("01/02/2024 10:00|01/02/2024 10:01");
  EXPECT_EQ(one_day.at(1) - one_day.at(0), 60);
}

TEST(Clock, AChangeOfSummerTimeAddsNoHour) {
  const std::vector<double> times = read_times("2024-03-31T01:59:59+01:00|2024-03-31T03:00:00+02:00");
  EXPECT_EQ(times.at(1) - times.at(0), 1);
}

TEST(Clock, ReadsTheNameOfATimeZone) {
  // date -u -d @1512060506 gives 2017-11-30 16:48:26, and with TZ set, each of these.
  for (const char* text :
       {"2017-11-30 16:48:26 UTC", "2017-11-30 16:48:26 utc", "2017-11-30 17:48:26 CET",
        "2017-11-30T17:48:26CET", "30.11.2017 17:48:26 (MEZ)", "11/30/2017 11:48:26 AM EST",
        "2017-12-01 01:48:26 JST", "2017-11-30 17:48:26 Europe/Berlin",
        "2017-11-30 11:48:26 America/New_York", "2017-11-30 13:48:26 America/Argentina/Buenos_Aires",
        "2017-11-30 22:18:26 Asia/Kolkata", "2017-11-30 17:48:26 Etc/GMT-1",
        "2017-11-30T17:48:26+01:00[Europe/Berlin]", "2017-11-30 22:18:26 +0530 IST",
        "Thu Nov 30 17:48:26 CET 2017", "Thu Nov 30 16:48:26 2017", "2017-11-30;17:48:26 CET"}) {
    EXPECT_THAT(read_times(text), ElementsAre(1512060506)) << text;
  }
}

TEST(Clock, NamesOfZonesFollowSummerTime) {
  // In 2024 Europe's clocks went forward on 31 March and back on 27 October, and the USA's on 10 March.
  for (const char* rows :
       {"2024-03-31 01:59:59 Europe/Berlin|2024-03-31 03:00:00 Europe/Berlin",
        "2024-10-27 02:59:59 CEST|2024-10-27 02:00:00 CET", "2024-03-31 00:59:59 GMT|2024-03-31 02:00:00 BST",
        "2024-03-10 01:59:59 CST|2024-03-10 03:00:00 CDT",
        "2024-03-10 01:59:59 IST|2024-03-10 02:00:00 IST"}) {
    const std::vector<double> times = read_times(rows);
    EXPECT_EQ(times.at(1) - times.at(0), 1) << rows;
  }
}

TEST(Clock, RefusesWhatHasSeveralReadingsOrNone) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"01/02/2024|02/02/2024", "t.csv:2: error: no date in the column tells which part"},
      {"17/11/29|17/11/30", "which part"},
      {"13/02/2024|02/14/2024", "t.csv:3: error: \"02/14/2024\" is not a time like the one in the first row"},
      {"45321,5|45322", "t.csv:2: error: times such as 45321,5 could be seconds"},
      {"20240131|20240201", "could be seconds, or dates"},
      {"1.70679E+12", "lost its last digits"},
      {"16.45;1.2.2024", "could be a time of day or seconds"},
      {"16,45;1.2.2024", "could be a time of day or seconds"},
      {"2024-02-01 08:00-08:15", "just one reading"},
      {"12:30", "just one reading"},
      {"12:30.45", "just one reading"},
      {"Nov 30 16:08:26", "just one reading"},
      {"2023-02-29 10:00", "just one reading"},
      {"2024-01-01 13:00 PM", "just one reading"},
      {"2024-01-01 10:00 Berlin time", "just one reading"},
      {"2024-01-01 10:00 Europe/Berlim", "the time zone Europe/Berlim is not known"},
      {"2024-01-01 10:00 Europe/../UTC", "just one reading"},
      {"2024-03-31 02:30 Europe/Berlin", "skipped this time"},
      {"2024-10-27 02:30 Europe/Berlin", "showed this time twice"},
      {"2024-01-01 10:00 IST|2024-01-01 10:00 UTC", "t.csv:3: error: the time zone IST has no sure offset"},
      {"2024-01-01 10:00 EST|2024-01-01 10:00 CST", "t.csv:3: error: the time zone CST has no sure offset"},
      {"2024-01-01 10:00 IST|2024-01-01 10:00", "some times have a time zone"},
      {"5|10:00:00", "like the one in the first row"},
      {"10:00:00|5", "like the one in the first row"},
      {"23:59:59|00:00:01", "t.csv:3: error: the time 00:00:01 is before the one above it"},
      {"2024-01-01 10:00+02:00|2024-01-01 10:00", "some times have a time zone"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { return read_times(entry.first); }), HasSubstr(entry.second)) << entry.first;
  }
}

TEST(Clock, RefusesDatesBesideAColumnOfHours) {
  for (const char* header : {"arrival;Hour", "arrival;hour_of_day", "arrival;Time (UTC)"}) {
    EXPECT_THAT(refusal([&] { return read_times("2024-02-01;8|2024-02-02;9", header); }),
                HasSubstr("could hold the dates' times of day"))
        << header;
  }
  EXPECT_THAT(read_times("1970-01-01 01:00;1|1970-01-02 02:00;2", "arrival;Hour"), ElementsAre(3600, 93600));
  EXPECT_THAT(read_times("1970-01-01;01:00|1970-01-02;02:00", "arrival;Hour"), ElementsAre(3600, 93600));
}

TEST(Clock, NumbersAreSecondsIfTheHeaderOrAnyRowSaysSo) {
  EXPECT_THAT(read_times("45321|45322", "arrival (s)"), ElementsAre(45321, 45322));
  EXPECT_THAT(read_times("45321|90000"), ElementsAre(45321, 90000));
}

}  // namespace
}  // namespace queuegrid
