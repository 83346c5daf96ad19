#include <random>

#include "traces/fit.hpp"
#include "traces/tests/support.hpp"

namespace queuegrid {
namespace {

const char* const ucc = R"(Timestamp,Speed,DL_bitrate,UL_bitrate,State,NRxRSRP
2017.11.30_23.59.58,0,3000,7,D,-
2017.11.30_23.59.58,1,5000,8,D,-
2017.12.01_00.00.01,1,0,0,I,-
2017.12.01_00.00.00,1,1000,9,D,-
)";

TEST(Traces, AUccRowLastsASecondUnlessToldOtherwise) {
  expect_trace(ucc, {}, "UCC LTE, column DL_bitrate in kbit/s; each row lasts 1 s; idle rows are kept",
               {1, 3, 1, 5, 1, 0, 1, 1});
  expect_trace(ucc, {.drop_idle = true}, "idle rows are dropped", {1, 3, 1, 5, 1, 1});
  expect_trace(ucc, {.timestamps = Timestamps::start}, "until the next", {3, 5, 3, 1});
  expect_trace(ucc, {.column = "ul_bitrate", .bin = 2}, "UL_bitrate", {2, 0.007, 2, 0.008, 2, 0, 2, 0.009});
  expect_trace("DL_bitrate;PINGAVG\n2000;-\n", {}, "UCC 5G", {1, 2});
}

TEST(Traces, MahimahiIsCountedInBins) {
  expect_trace("1\n", {}, "Mahimahi", {0.001, 12});
  expect_trace("0\n5\n5\n2100\n", {}, "bins of 1 s", {1, 0.036, 1.1, 0.012 / 1.1});
  expect_trace("0\n5\n30\n", {.bin = 0.01}, "bins of 0.01 s", {0.01, 2.4, 0.01, 0, 0.01, 1.2});
}

TEST(Traces, AMahimahiTimeClosesItsMillisecond) {
  // One packet of 12,000 bits in each ms is 12 Mbit/s, whatever the bins.
  expect_trace("1\n2\n3\n", {.bin = 0.001}, "Mahimahi", {0.001, 12, 0.001, 12, 0.001, 12});
  expect_trace("1\n2\n3\n", {.bin = 0.0015}, "Mahimahi", {0.0015, 12, 0.0015, 12});
  expect_trace("2\n2\n", {.bin = 0.0005}, "Mahimahi", {0.0005, 0, 0.0005, 0, 0.0005, 24, 0.0005, 24});
  expect_trace("1000\n1001\n2000\n", {}, "Mahimahi", {1, 0.012, 1, 0.024});
}

TEST(Traces, RatesMayHaveTheirUnitsInTheCells) {
  for (const char* text : {"0 9 Mbits/sec\n0.5 4 Mbits/sec\n2.5 900 Kbits/sec\n",
                           "0\t9 Mbits/sec\n0.5\t4Mbps\n2.5\t900 Kbits/sec\n",
                           "0,9 Mbits/sec\n0.5,4 Mbits/sec\n2.5,900 Kbits/sec\n"}) {
    expect_trace(text, {}, "two columns, seconds and each cell's unit", {0.5, 4, 2, 0.9});
  }
  expect_trace("94 Mbits/sec\n1.5 Gbits/sec\n", {}, "one column", {1, 94, 1, 1500});
  expect_trace("time rate\n0 1 Mbits/sec\n2 3 Mbits/sec\n", {}, "times in time", {2, 1, 2, 3});
  expect_trace("rate_mbits_sec\n3\n", {}, "CSV", {1, 3});
  expect_trace("rate\n2 MBytes/sec\n", {}, "powers of 1024 write MiB/s", {1, 16});
  EXPECT_THAT(refusal([] { return read("94 Kbits/sec\n5\n"); }),
              HasSubstr("t:2: error: the rate has no unit"));
}

TEST(Traces, ReadsTabsZonesAndLengthsWithColons) {
  for (const char* text :
       {"time\t\trate (Mbps)\n0\t1\n90\t\t\t3\n", "duration\trate (Mbps)\n0:01:30\t1\n00:01:30\t3\n",
        "time,rate (Mbps)\n2024-03-31 01:59 CET,1\n2024-03-31 03:00:30 CEST,3\n"}) {
    expect_trace(text, {}, "CSV", {90, 1, 90, 3});
  }
  expect_trace("\"0\"\t\"9\"\n\"2\"\t\"4\"\n", {}, "two columns", {2, 4});
}

TEST(Traces, SaysWhatCouldBeMeantAnotherWay) {
  expect_trace("0,12\n5,30\n", {}, "if the commas are decimal marks", {5, 30});
  expect_trace("time_ms,duration,rate (Mbps)\n0,500,1\n", {}, "duration_ms for milliseconds", {500, 1});
  expect_trace("time,rate (Mbps)\n2024-02-01 10:00 CST,1\n", {}, "CST has no sure offset", {1, 1});
  EXPECT_THAT(read("0,12\n5,3.5\n").description, Not(HasSubstr("decimal marks")));
}

TEST(Traces, SixColumnsAreBytesOverMilliseconds) {
  expect_trace("1450274031248 725 51.0 3.7 250000 0500\n1450274032248 1725 51.0 3.7 0 1000\n", {}, "Ghent",
               {0.5, 4, 1, 0});
  expect_trace("1284367591 63285 59.9 10.8 250000 2000\n", {}, "Norway", {2, 1});
}

TEST(Traces, TwoColumnsGiveTheRateUpToEachTime) {
  for (const char* text :
       {"0 9\n0.5 4\n2.5 1\n", "1.0\t9\n1.5\t4\n3.5\t1", "0,9\n0.5,4\n2.5,1\n", "0;9\n0,5;4\n2,5;1\n"}) {
    expect_trace(text, {}, "two columns, seconds and Mbit/s", {0.5, 4, 2, 1});
  }
  expect_trace("0 9\n2 4\n", {.unit = "MBps", .timestamps = Timestamps::start}, "MBps", {2, 72, 2, 32});
  expect_trace("3.5\n1\n", {.unit = "Mbps"}, "one column", {1, 3.5, 1, 1});
}

TEST(Traces, JsonIsSabreOrIperf) {
  expect_trace(R"([{"duration_ms": 500, "bandwidth_kbps": 2000, "latency_ms": 20}])", {}, "sabre", {0.5, 2});
  const char* iperf = R"({"intervals": [{"sum": {"seconds": 1, "bits_per_second": 9e6, "omitted": true}},
                                        {"sum": {"seconds": 0.99, "bits_per_second": 3e6, "omitted": false}}]})";
  expect_trace(iperf, {}, "iperf3", {0.99, 3});
}

TEST(Traces, AnyCsvWithANamedColumnAndUnit) {
  expect_trace("[draft] Drive 7\nTime (ms);Throughput [kbit/s]\n0;1500\n500;2000,5\n", {}, "in kbit/s",
               {0.5, 1.5, 0.5, 2.0005});
  expect_trace("RATE (MBIT/S)\n3\n", {}, "CSV", {1, 3});
  expect_trace("duration_s,rate_mbps\n3,1\n0.5,0\n", {}, "lasts its duration_s", {3, 1, 0.5, 0});
  expect_trace("x,speed\n1,2\n", {.column = "speed", .unit = "Gbps"}, "column speed in Gbps", {1, 2000});
  expect_trace("date,bandwidth\n2024-02-28T23:59:59Z,1MBps\n2024-03-01 00:00:00.5,2Mbps\n", {.bin = 4},
               "each cell's unit", {86401.5, 8, 4, 2});
}

TEST(Traces, FindsTheTimesAndUnitsUnderOtherHeaders) {
  for (const char* text :
       {",rate (Mbps)\n2024-02-01 10:00:00,1\n2024-02-01 10:05:00,3\n",
        "Tag;Uhrzeit;rateMbps\n1.2.2024;10:00;1\n1.2.2024;10:05;3\n", "timeMs,rate (Mbps)\n0,1\n300000,3\n",
        "# time,rate (kbps)\n0,1000\n300,3000\n", "# time (min) rate (kbps)\n0 1000\n5 3000\n"}) {
    expect_trace(text, {}, "times in", {300, 1, 300, 3});
  }
  expect_trace("x,rate (Mbps)\n7,1\n", {}, "each row lasts 1 s; not used: x", {1, 1});
}

TEST(Traces, TakesTheColumnsWithJustTheirNames) {
  expect_trace("time_to_first_byte,time,duration_total,throughput_ul,throughput\n9,0,7,1,30\n9,2,7,1,40\n",
               {.column = "throughput", .unit = "Mbps"}, "times in time;", {2, 30, 2, 40});
}

TEST(Traces, LosesNoRowToACoarseClockOrADecimalComma) {
  expect_trace("time,rate (Mbps)\n0,1\n0,9\n1,2\n", {}, "share it equally", {0.5, 1, 0.5, 9, 1, 2});
  expect_trace("time;rate (Mbps)\n2024-01-01 10:00;1\n2024-01-01 10:00:00,5;0\n", {}, "CSV",
               {0.5, 1, 0.5, 0});
  expect_trace("Date,Time,rate (Mbps)\n31.12.2023,23:59:58,1\n1.1.2024,0:00:00,0\n", {}, "times in Time",
               {2, 1, 2, 0});
}

TEST(Traces, BadOnesAreRefusedWithTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {" \n", "the trace is empty"},
      {"time,rate (Mbps)\n", "no rows"},
      {"0 1\n1 -2\n", "t:2: error: the rate is \"-2\""},
      {"0 1\n2 1\n1 1\n", "t:3: error: the time runs back"},
      {"0 1\n1\n", "t:2: error: the row has 1 cells"},
      {"time,rate\n0,5\n", "the column \"rate\" has no unit"},
      {"up (Mbps),down (Mbps)\n1,2\n", "could hold the rates"},
      {"3.5\n1\n", "give their unit"},
      {"1700000000000 1\n", "a Unix time in a smaller unit"},
      {"time,rate (Mbps)\n01/02/2024 10:00,1\n02/02/2024 10:00,1\n", "is the day"},
      {"date,rate (Mbps)\n45321.5,1\n45321.6,1\n", "count of days"},
      {std::string(101, '['), "nested more than 100 deep"},
      {"1\n1e15\n", "bins"},
      {"duration,rate (Mbps)\n1e9,10\n1e-6,0\n", "too long for the clock"},
      {"start_time,rate (Mbps)\n0,1\n", "\"start_time\" could hold the rows' times"},
      {"time,rate (Mbps)\n5,1\n5,2\n", "every row has the same"},
      {"Date,Slot,rate (Mbps)\n2024-02-01,8,1\n2024-02-01,9,1\n2024-02-02,8,1\n",
       "several rows have the same"},
      {"Date,Hour,rate (Mbps)\n2024-02-01,8,1\n2024-02-02,9,1\n", "\"Hour\" could hold the dates' times"},
      {"Year,Month,Day,Hour,rate (Mbps)\n2024,2,1,8,1\n", "\"Hour\" could hold the rows' times"},
      {"date;time;rate (Mbps)\n01.02.2024;16,45;1\n01.02.2024;17,00;2\n",
       "could be a time of day or seconds"},
      {"at;rate (Mbps)\n1512060506,5;1\n", "\"at\" could hold the rows' times"},
      {"Date,rate (Mbps)\n12,1\n13,2\n", "t:2: error: times such as 12 could be seconds, or dates"},
      {"rate_kilo_bits_per_second\n1\n", "unknown unit"},
      {"5,1\n5,7\n6,2\n", "could be decimal marks"},
      {"RATE (MBPS)\n1\n", "bits or bytes"},
      {"Timestamp,DL_bitrate\n1,5\nTotal,5\n", "t:3: error: the row \"Total\" sums up"},
      {"Timestamp,DL_bitrate\n1,5\nend,5\n", "\"end\" is not a timestamp"},
      {"Timestamp,DL_bitrate\n1,-\n", "t:2: error: DL_bitrate is \"-\""},
      {R"([{"duration_ms": 1, "bandwidth_kbps": -1}])", "entry 1 has no bandwidth_kbps"},
      {"[\n{\"duration_ms\": 1", "t:2: error: this is not valid JSON"},
      {"Dear reader,\nhello\n", "no trace format"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { return read(entry.first); }), HasSubstr(entry.second));
  }
  EXPECT_THAT(refusal([] { return read("1\n", {.drop_idle = true}); }),
              HasSubstr("drop_idle does not apply"));
}

TEST(Fit, CountsJumpsPerSecondWithTheWrapAround) {
  const ModulatedRate chain = fit_chain({.rows = {{1, 0}, {3, 2}, {2, 10}, {1, 2}, {2, 12}}}, 2);
  EXPECT_THAT(chain.rates, ElementsAre(close_to(1.6, 1e-15), 11));
  EXPECT_THAT(chain.generator, ElementsAre(ElementsAre(-0.4, 0.4), ElementsAre(0.5, -0.5)));
  EXPECT_NEAR(chain.mean_rate, 52.0 / 9, 1e-14);
  EXPECT_THAT(fit_chain({.rows = {{1, 7}, {1, 7}}}, 10).rates, ElementsAre(7));
}

TEST(Fit, FindsTheBestOfAllSplits) {
  std::mt19937_64 bits(1);
  std::exponential_distribution<double> draw;
  for (int trial = 0; trial < 20; ++trial) {
    Trace trace{.rows = std::vector<TraceRow>(14)};
    std::ranges::generate(trace.rows, [&] { return TraceRow{draw(bits), draw(bits)}; });
    const ModulatedRate chain = fit_chain(trace, 4);
    // The least squared error is the most of the sum of weight times squared mean.
    double found = 0;
    for (std::size_t state = 0; state < 4; ++state) {
      found += duration_of(trace) * chain.stationary[state] * chain.rates[state] * chain.rates[state];
    }
    std::ranges::sort(trace.rows, {}, &TraceRow::rate);
    const auto gain = [&](int start, int end) {
      const Trace part{.rows = {trace.rows.begin() + start, trace.rows.begin() + end}};
      return duration_of(part) * std::pow(mean_rate(part), 2);
    };
    double best = 0;
    for (int a = 1; a < 14; ++a) {
      for (int b = a + 1; b < 14; ++b) {
        for (int c = b + 1; c < 14; ++c) {
          best = std::max(best, gain(0, a) + gain(a, b) + gain(b, c) + gain(c, 14));
        }
      }
    }
    EXPECT_THAT(found, close_to(best, 1e-12));
  }
}

}  // namespace
}  // namespace queuegrid
