#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "model/base/units.hpp"
#include "model/tables/table.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

using namespace std::string_literals;

TEST(Units, ConvertToBaseUnits) {
  EXPECT_EQ(parse_value("300ms", Dimension::time), 0.3);
  EXPECT_EQ(parse_value(" 2 min ", Dimension::time), 120);
  EXPECT_EQ(parse_value("25\u00B5s", Dimension::time), 25e-6);
  EXPECT_EQ(parse_value("200Mf", Dimension::work), 0.2);
  EXPECT_EQ(parse_value("200ms", Dimension::work), 0.2);
  EXPECT_EQ(parse_value("2.5 Gflop/s", Dimension::speed), 2.5e9);
  EXPECT_EQ(parse_value("1.5/ms", Dimension::rate), 1500);
  EXPECT_EQ(parse_value("90 per minute", Dimension::rate), 1.5);
  EXPECT_EQ(parse_value("2KiB", Dimension::size), 2048);
  EXPECT_EQ(parse_value("16kb", Dimension::size), 2000);
  EXPECT_EQ(parse_value("4.1Mbps", Dimension::throughput), 4100000);
  EXPECT_EQ(parse_value("2 kB/s", Dimension::throughput), 16000);
  EXPECT_EQ(parse_value("2%", Dimension::share), 0.02);
}

TEST(Units, ThroughputsAreSpelledInManyWays) {
  for (const char* text : {"8 Mbits/sec", "8000 Kbits/sec", "0.008Gbits/sec", "8e6 bits/sec", "8 MBit/s",
                           "8 MBits/Sec", "1 MBytes/sec", "8 Megabits per second", "8 Mbit per sec"}) {
    EXPECT_EQ(parse_value(text, Dimension::throughput), 8e6) << text;
  }
}

TEST(Units, NeverDropAUnit) {
  for (const char* text : {"10MBps", "1,5", "ms", "", "3 Ms", "1e999", "0x10", "5%"}) {
    EXPECT_EQ(parse_value(text, Dimension::time), std::nullopt) << text;
  }
}

TEST(Units, ACommaIsADecimalMarkOnlyWhereItCanBeNothingElse) {
  EXPECT_EQ(with_decimal_point("1,25 Mbps"), "1.25 Mbps");
  EXPECT_EQ(with_decimal_point("0,250s"), "0.250s");
  for (const char* text : {"1,250s", "-100,250", "1,2,3", "1.5,2", "1Gf,2Gf", "1,s"}) {
    EXPECT_EQ(with_decimal_point(text), text);
  }
}

TEST(Text, SuggestsTheNearestWordOrListsAll) {
  EXPECT_EQ(suggest("coers", {"count", "cores"}), "did you mean \"cores\"?");
  EXPECT_EQ(suggest("zzzzzz", {"count", "cores"}), "use one of: count, cores");
}

TEST(Text, StaysTextInASpreadsheetAndATerminal) {
  EXPECT_EQ(csv_text("=1+1"), "'=1+1");
  EXPECT_EQ(csv_text("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(printable("a\x1b[2J"), "a\\x1b[2J");
  EXPECT_EQ(printable("\xC2\x9B\xC2\xB5"), "\\x9b\xC2\xB5");
}

TEST(TextFile, DecodesEveryEncodingToTheSameText) {
  Scratch scratch;
  for (const std::string& bytes :
       {"\xC3\xA9\nx"s, "\xEF\xBB\xBF\xC3\xA9\r\nx"s, "\xE9\rx"s, "\xFF\xFE\xE9\0\r\0\n\0x\0"s,
        "\xFE\xFF\0\xE9\0\n\0x"s, "\xE9\0\n\0x\0"s}) {
    EXPECT_EQ(read_text_file(scratch.write("text", bytes), {}), "\xC3\xA9\nx");
  }
}

TEST(TextFile, FallsBackOnOtherCodePages) {
  Scratch scratch;
  EXPECT_EQ(read_text_file(scratch.write("shift-jis", "\x93\x8C\x81\x5B"), {}), "\u6771\u30FC");
  EXPECT_EQ(read_text_file(scratch.write("kana", "\x83\x5C"), {}), "\u30BD");
  EXPECT_EQ(read_text_file(scratch.write("unknown", "\x81 1"), {}), "\xC2\x81 1");
}

TEST(TextFile, RefusesWhatIsNotText) {
  Scratch scratch;
  EXPECT_THAT(refusal([&] { return read_text_file(scratch.write("zip", "PK\3\4\0\0"s), {}); }),
              HasSubstr("not text"));
  EXPECT_THAT(refusal([&] {
                return read_text_file(scratch.path("absent"), {"a.toml", 3});
              }),
              AllOf(HasSubstr("a.toml:3: error"), HasSubstr("No such file")));
  EXPECT_THAT(refusal([&] { return read_text_file(scratch.path(""), {}); }), HasSubstr("Is a directory"));
}

std::vector<double> read_cells(const std::string& text,
                               const std::vector<Column>& columns = {{"arrival", Dimension::time},
                                                                     {"work", Dimension::work}}) {
  Scratch scratch;
  std::vector<double> cells;
  read_table(scratch.write("t.csv", text), {}, columns, [&](TableRow row) {
    for (const auto& cell : row) {
      cells.push_back(cell.value_or(-1));
    }
  });
  return cells;
}

TEST(Table, ReadsFilesAsPeopleSaveThem) {
  for (const char* text : {
           "arrival,work\n1.5,0.25\n2,1\n",
           "# arrival,work\n1.5,0.25\n# 7,7\n2,1\n",
           "arrival\twork\n1.500\t0.250\n2\t1\n",
           "Jobs, March\n\nWORK;Arrival\n0,25;1,5\n;\n1;2",
           "\"arrival\"\t\"work\"\tid\n\"1.5\"\t250ms\ta\n2\t1Gf\t\"b\nc\"\n",
           "# exported\narrival_ms, Work time (ms),\n1500, 250,\n2000, 1000,\n",
           "arrival,work\n\"1,5\",\"0,25\"\n2,1\n",
       }) {
    EXPECT_THAT(read_cells(text), ElementsAre(1.5, 0.25, 2, 1)) << text;
  }
}

TEST(Table, ClosesUpTabsThatOnlyAlign) {
  EXPECT_THAT(read_cells("arrival\t\twork\n1.5\t\t0.25\n200000000\t1\n"), ElementsAre(1.5, 0.25, 2e8, 1));
  // Here two tabs hold an empty cell.
  EXPECT_THAT(read_cells("arrival\tuser\twork\n1\t\t2\n3\tbo\t4\n"), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(read_cells("\tarrival\tuser\twork\n7\t1\t\t2\t\n"), ElementsAre(1, 2));
}

TEST(Table, ReadsLengthsOfTimeWithColons) {
  const std::vector<Column> column{{"work", Dimension::work}};
  for (const auto& [text, seconds] :
       std::vector<std::pair<std::string, double>>{{"01:02:03", 3723},
                                                   {"100:00:00", 360000},
                                                   {"Elapsed\n2-01:02:03", 176523},
                                                   {"2-01:02", 176520},
                                                   {"TotalCPU\n01:01.100", 61.1},
                                                   {"0:00:01,5", 1.5},
                                                   {"0 days 00:00:05.250000", 5.25},
                                                   {"1 day, 0:00:01", 86401},
                                                   {"work (hh:mm:ss)\n0:01:00", 60},
                                                   {"work (mm:ss)\n12:30", 750},
                                                   {"work (hh:mm)\n12:30", 45000}}) {
    EXPECT_THAT(read_cells(text, column), ElementsAre(seconds)) << text;
  }
  EXPECT_THAT(refusal([&] { return read_cells("work\n12:30", column); }),
              AllOf(HasSubstr("t.csv:2: error"), HasSubstr("(hh:mm) or (mm:ss)")));
  for (const std::string cell :
       {"0:61:00", "1:2:3", "1-24:00:00", "-0:00:01", "1:00:00:00", "1:00:", "0:00:01.x"}) {
    EXPECT_THAT(refusal([&] { return read_cells("work\n" + cell, column); }),
                HasSubstr("not a length of time"))
        << cell;
  }
}

TEST(Table, PricesMayNameOneCurrency) {
  const std::vector<Column> prices{{.name = "low", .is_price = true}, {.name = "high", .is_price = true}};
  for (const char* text :
       {"low (USD),high (USD)\n0.5,2", "low [$/h],High (USD per hour)\n0.5,2", "low_usd,high_per_hour\n0.5,2",
        "low,high\n$0.50,2 USD", "low;high\n0,50 \u20AC;2 EUR/h"}) {
    EXPECT_THAT(read_cells(text, prices), ElementsAre(0.5, 2)) << text;
  }
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"low (USD),high (EUR)\n1,2", "both usd and eur"},
           {"low (EUR),high\n1,$2", "t.csv:2: error: the prices are in both"},
           {"low (USD/month),high\n1,2", "not a known currency for an hour"},
           {"low (cents),high\n1,2", "not a known currency for an hour"},
           {"low,high\n-$1,2", "not a finite value of 0 or more"}}) {
    EXPECT_THAT(refusal([&, &rows = text] { return read_cells(rows, prices); }), HasSubstr(cause));
  }
}

TEST(Table, AUnitWithASlashNeedsNoBrackets) {
  EXPECT_THAT(read_cells("id,capacity Mbits/sec\n1,2\n", {{"capacity", Dimension::throughput}}),
              ElementsAre(2e6));
}

TEST(Units, MinutesOfWorkAreSpelledOut) {
  EXPECT_EQ(parse_value("5m", Dimension::time), 300);
  EXPECT_EQ(parse_value("5min", Dimension::work), 300);
  EXPECT_FALSE(parse_value("5m", Dimension::work));
}

TEST(Table, ReadsALoneColumnUnderAnyName) {
  const std::vector<Column> column{{"work", Dimension::work}};
  for (const char* text :
       {"0.5\n2\n", "latency (ms)\n500\n2000\n", "Title\n\nduration\n0,5\n2\n", "id,work\n1,0.5\n2,2",
        "# work (ms)\n500\n2000\n", "# sampled every minute\n0.5\n#\n####\n2\n", "latencyMs\n500\n2000\n",
        "latency.ms.\n500\n2000\n", "Latency (in millis)\n500\n2000\n",
        "sep=,\nlatency\uFF08ms\uFF09\n\uFF15\uFF10\uFF10\n2000\n"}) {
    EXPECT_THAT(read_cells(text, column), ElementsAre(0.5, 2)) << text;
  }
  EXPECT_THAT(refusal([&] { return read_cells("latency\nn/a\n2\n", column); }),
              HasSubstr("t.csv:2: error: work is \"n/a\""));
  EXPECT_THAT(refusal([&] { return read_cells("0,120\n1,250\n2,80\n", column); }),
              HasSubstr("the rows' numbers"));
  EXPECT_THAT(refusal([&] { return read_cells("latency_min\n1\n", column); }),
              HasSubstr("minutes or a minimum"));
  EXPECT_THAT(refusal([&] { return read_cells("work\n1\n#NV\n", column); }), HasSubstr("t.csv:3: error"));
  EXPECT_THAT(refusal([&] {
                return read_cells("size_kb\n1\n", {{"size", Dimension::size}});
              }),
              HasSubstr("bits or bytes"));
  EXPECT_THAT(refusal([&] { return read_cells("id,latency\n1,2\n", column); }),
              HasSubstr("none is named work"));
}

TEST(Table, RefusesALoneColumnWhoseHeaderMayHideAUnit) {
  const std::vector<Column> column{{"work", Dimension::work}};
  for (const std::string header : {"Dauer in Millisekunden", "latency_ms_p50", "ms-elapsed",
                                   "duraci\u00F3n en minutos", "\u5EF6\u8FDF\u6BEB\u79D2"}) {
    EXPECT_THAT(refusal([&] { return read_cells(header + "\n500\n", column); }),
                HasSubstr("in the header could be a unit"))
        << header;
  }
  for (const std::string header : {"time in queue", "microservice latency", "status", "latency_ms_p50 (s)",
                                   "Sampled each minute\n\nlatency"}) {
    EXPECT_THAT(read_cells(header + "\n2\n", column), ElementsAre(2)) << header;
  }
}

TEST(Table, RefusesWhatItCouldMisread) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"arrival,work\n1,5,0,25\n", "t.csv:2: error: the row has 4 cells, not 2"},
      {"arrival,work\n1,2\n\n3,-1\n", "t.csv:4: error: work is \"-1\""},
      {"arrival,work\n1,nan\n", "work is \"nan\""},
      {"arrival,work\n1\n", "the row has no work"},
      {"arrival,work\n\"1,234\",2\n", "thousands separator"},
      {"arrival;work\n1.234;2\n", "thousands separator"},
      {"arrival;work\n1.234;2,5\n", "decimal mark is unclear"},
      {"arrival,work (ticks)\n1,2\n", "unknown unit \"ticks\""},
      {"arrival,work,work\n1,2,3\n", "two columns are named work"},
      {"arrival,work\n1,\"2\n3,4\n", "t.csv:2: error: a quote opens here"},
      {"arrival,work\n", "no rows"},
      {"arrival;work\n1;2\n#WERT!;2\n", "t.csv:3: error: the row starts with"},
      {"id,arrival,work\n#2,1,2\n", "a comment or a cell"},
      {"id,arrival,work\n1,1,2\nTotal,1,2\n", "sums up the others"},
      {"arrival\twork\n0\t1.250\n5\t980\n", "thousands separator"},
      {"arrival,work\n1,2\n#REF!,2\n", "t.csv:3: error"},
      {"1,2\n", "no header line names the columns arrival, work"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { return read_cells(entry.first); }), HasSubstr(entry.second));
  }
}

}  // namespace
}  // namespace queuegrid
