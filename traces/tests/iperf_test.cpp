// The inputs are laid out as iperf 3.12 writes them; the events of --json-stream as 3.17 does.

#include <fmt/core.h>

#include "traces/tests/support.hpp"

namespace queuegrid {
namespace {

std::string refusal_of(const std::string& text, const TraceOptions& options = {}) {
  return refusal([&] { return read(text, options); });
}

const std::string tcp_client = R"(Connecting to host far, port 5201
[  5] local 10.0.0.1 port 45310 connected to 10.0.0.2 port 5201
[ ID] Interval           Transfer     Bitrate         Retr  Cwnd
[  5]   0.00-1.00   sec  11.9 MBytes   100 Mbits/sec    0   1.12 MBytes       (omitted)
[  5]   0.00-1.00   sec  1.19 MBytes  10.0 Mbits/sec    0   1.12 MBytes
[  5]   1.00-2.00   sec  0.00 Bytes  0.00 bits/sec    3   1.41 KBytes
[  5]   2.00-2.50   sec  48.8 KBytes   800 Kbits/sec    0   1.12 MBytes
- - - - - - - - - - - - - - - - - - - - - - - - -
[ ID] Interval           Transfer     Bitrate         Retr
[  5]   0.00-2.50   sec  1.24 MBytes  4.16 Mbits/sec    3             sender
[  5]   0.00-2.54   sec  1.20 MBytes  3.96 Mbits/sec                  receiver
)";

const std::string udp_server = R"(Accepted connection from 10.0.0.1, port 35632
[  5] local 10.0.0.2 port 5201 connected to 10.0.0.1 port 59825
[ ID] Interval           Transfer     Bitrate         Jitter    Lost/Total Datagrams
[  5]   0.00-1.00   sec   732 KBytes  6.00 Mbits/sec  0.079 ms  400/1000 (40%)
[  5]   1.00-2.00   sec   244 KBytes  2.00 Mbits/sec  0.060 ms  800/1000 (80%)
- - - - - - - - - - - - - - - - - - - - - - - - -
[ ID] Interval           Transfer     Bitrate         Jitter    Lost/Total Datagrams
[  5]   0.00-2.00   sec   977 KBytes  4.00 Mbits/sec  0.060 ms  1200/2000 (60%)  receiver
)";

/// `received` is the receiver's lost and total datagrams.
std::string udp_client(const std::string& received) {
  return R"(Connecting to host far, port 5201
[ ID] Interval           Transfer     Bitrate         Total Datagrams
[  5]   0.00-1.00   sec  1.19 MBytes  10.0 Mbits/sec  1000
[  5]   1.00-2.00   sec  1.19 MBytes  10.0 Mbits/sec  1000
- - - - - - - - - - - - - - - - - - - - - - - - -
[ ID] Interval           Transfer     Bitrate         Jitter    Lost/Total Datagrams
[  5]   0.00-2.00   sec  2.38 MBytes  10.0 Mbits/sec  0.000 ms  0/2000 (0%)  sender
[  5]   0.00-2.00   sec   977 KBytes  4.00 Mbits/sec  0.060 ms  )" +
         received + "  receiver\n";
}

std::string interval(int start, double megabits, bool is_sent) {
  return fmt::format(R"({{"sum": {{"start": {}, "seconds": 1, "bits_per_second": {}, "sender": {}}}}})",
                     start, megabits * 1e6, is_sent);
}

/// Two seconds at those rates. `start` has any keys before the protocol, and `rest` those after the
/// intervals.
std::string report(const std::string& protocol, bool is_sent, double first, double second,
                   const std::string& rest, const std::string& start = "") {
  return fmt::format(R"({{"start": {{{}"test_start": {{"protocol": "{}"}}}}, "intervals": [{}, {}], {}}})",
                     start, protocol, interval(0, first, is_sent), interval(1, second, is_sent), rest) +
         "\n";
}

const std::string accepted = R"("accepted_connection": {}, )";
const std::string ended = R"("end": {"sum": {"lost_percent": 0}})";

TEST(IperfText, SkipsOmittedSecondsAndTheSummary) {
  expect_trace(tcp_client + "\niperf Done.\n", {}, "as the client sent it", {1, 10, 1, 0, 0.5, 0.8});
  EXPECT_THAT(read(tcp_client).description, Not(HasSubstr("cut short")));
}

TEST(IperfText, TakesTheSumOfParallelStreamsInEachDirection) {
  const std::string streams = R"([ ID][Role] Interval           Transfer     Bitrate         Retr  Cwnd
[  5][TX-C]   0.00-1.00   sec   122 KBytes  1.00 Mbits/sec    0   1.12 MBytes
[  7][TX-C]   0.00-1.00   sec   244 KBytes  2.00 Mbits/sec    0   1.12 MBytes
[  9][RX-C]   0.00-1.00   sec   488 KBytes  4.00 Mbits/sec
[ 11][RX-C]   0.00-1.00   sec   610 KBytes  5.00 Mbits/sec
)";
  const std::string text = streams + R"([SUM][TX-C]   0.00-1.00   sec   366 KBytes  3.00 Mbits/sec    0
[SUM][RX-C]   0.00-1.00   sec  1.07 MBytes  9.00 Mbits/sec
- - - - - - - - - - - - - - - - - - - - - - - - -
[SUM][TX-C]   0.00-1.00   sec   366 KBytes  3.00 Mbits/sec    0             sender
)";
  expect_trace(text, {}, "the column sum_bidir_reverse has the other direction", {1, 3});
  expect_trace(text, {.column = "sum_bidir_reverse"}, "as the client received it", {1, 9});
  EXPECT_THAT(refusal_of(streams), HasSubstr("no [SUM] lines"));
  EXPECT_THAT(refusal_of(tcp_client, {.column = "sum_bidir_reverse"}), HasSubstr("with --bidir"));
}

TEST(IperfText, ReadsEachFormatOfRatesBehindTimestampsAndTitles) {
  expect_trace(R"(10:26:36 [car]:  Reverse mode, remote host far is sending
10:26:37 [car]:  [  5]   0.00-1.00   sec   500 KBytes   500 KBytes/sec
10:26:38 [car]:  [  5]   1.00-2.00   sec  2.00 MBytes  2.00 MBytes/sec
10:26:39 [car]:  [  5]   2.00-3.00   sec   250 KBytes  0.00 Gbits/sec
)",
               {}, "as the client received it",
               {1, 500 * 1024 * 8e-6, 1, 2 * 1048576 * 8e-6, 1, 250 * 1024 * 8e-6});
}

TEST(IperfText, UdpCountsAsItWasReceived) {
  expect_trace(udp_server, {}, "as the server received it", {1, 6, 1, 2});
  const std::string lossy = udp_client("1200/2000 (60%)");
  EXPECT_THAT(refusal_of(lossy), AllOf(HasSubstr("60% was lost"), HasSubstr("--get-server-output")));
  expect_trace(lossy + "\nServer output:\n" + udp_server + "\niperf Done.\n", {}, "from its output",
               {1, 6, 1, 2});
  expect_trace(
      lossy + "\nServer JSON output:\n{\"intervals\": [" + interval(0, 7, false) + "]\n}\n\niperf Done.\n",
      {}, "from its output", {1, 7});
  expect_trace(udp_client("0/2000 (0%)"), {}, "nothing was lost", {1, 10, 1, 10});
  expect_trace(udp_client("10/2000 (0.5%)"), {}, "0.5% that was lost", {1, 9.95, 1, 9.95});
  // The link failed after 800 datagrams, so the receiver saw no gap.
  EXPECT_THAT(refusal_of(udp_client("0/800 (0%)")), HasSubstr("60% was lost"));
  EXPECT_THAT(refusal_of(udp_client("0/0 (0%)")), HasSubstr("how much arrived"));
}

TEST(IperfText, AnOldUdpSummaryHasNoMark) {
  expect_trace(udp_server.substr(0, udp_server.rfind("receiver")) + "\n", {}, "received", {1, 6, 1, 2});
}

TEST(IperfText, SaysWhenARunBrokeOff) {
  const std::string first = "[  5]   0.00-1.00   sec   244 KBytes  2.00 Mbits/sec\n";
  const std::string second = "[  5]   1.00-2.00   sec   488 KBytes  4.00 Mbits/sec\n";
  expect_trace(
      "Accepted connection from near\n" + first + second + second + "iperf3: the client has terminated\n", {},
      "\"the client has terminated\"", {1, 2, 1, 4});
  expect_trace("iperf3: interrupt\n" + tcp_client, {}, "\"interrupt\"", {1, 10, 1, 0, 0.5, 0.8});
  expect_trace(first + second.substr(0, 40), {}, "cut short", {1, 2});
  expect_trace(first + "[  5]   5.00-6.00   sec   488 KBytes  4.00 Mbits/sec\n", {}, "intervals are missing",
               {1, 2, 1, 4});
  EXPECT_THAT(refusal_of(first + second.substr(0, 40) + "\n" + second),
              HasSubstr("t:2: error: the line is not"));
  EXPECT_THAT(refusal_of("iperf3: error - unable to connect to server\n"), HasSubstr("unable to connect"));
  EXPECT_THAT(refusal_of("Client connecting to far, UDP port 5001\n" + first), HasSubstr("iperf 2"));
}

TEST(IperfText, JoinsOnlyTestsOfOnePath) {
  expect_trace(udp_server + udp_server, {}, "2 tests are joined", {1, 6, 1, 2, 1, 6, 1, 2});
  EXPECT_THAT(refusal_of(tcp_client + udp_server),
              AllOf(HasSubstr("t:12: error"), HasSubstr("test1 to test2")));
  expect_trace(tcp_client + udp_server, {.column = "test2"}, "test 2 of 2", {1, 6, 1, 2});
  expect_trace(tcp_client + udp_server, {.column = "test2.sum"}, "test 2 of 2", {1, 6, 1, 2});
  EXPECT_THAT(refusal_of(tcp_client, {.column = "test2"}), HasSubstr("no test2"));
}

TEST(IperfJson, UdpCountsAsItWasReceived) {
  const std::string lossy = R"("end": {"sum": {"lost_percent": 60}})";
  EXPECT_THAT(refusal_of(report("UDP", true, 10, 10, lossy)), HasSubstr("60% was lost"));
  EXPECT_THAT(refusal_of(report("UDP", true, 10, 10, R"("end": {"sum": {"lost_percent": 0},
                                "sum_sent": {"bytes": 100}, "sum_received": {"bytes": 75}})")),
              HasSubstr("25% was lost"));
  expect_trace(report("UDP", true, 10, 10, ended), {}, "nothing was lost", {1, 10, 1, 10});
  const std::string server = report("UDP", false, 6, 2, lossy, accepted);
  expect_trace(server, {}, "as the server received it", {1, 6, 1, 2});
  expect_trace(report("UDP", true, 10, 10, lossy + R"(, "server_output_json": )" + server), {},
               "from its output", {1, 6, 1, 2});
  expect_trace(report("UDP", true, 10, 10, lossy + R"(, "server_output_text":
                      "[  5]   0.00-2.00   sec   977 KBytes  4.00 Mbits/sec  0.060 ms  1200/2000 (60%)\n")"),
               {}, "from its output", {2, 4});
  // A server that sends writes a loss of 0, since it is never told.
  EXPECT_THAT(refusal_of(report("UDP", true, 10, 10, ended, accepted)), HasSubstr("use the client's output"));
}

TEST(IperfJson, AClientThatReceivedKeepsItsOwnRates) {
  expect_trace(
      report("TCP", false, 6, 2, ended + R"(, "server_output_json": )" + report("TCP", true, 9, 9, ended)),
      {}, "as the client received it", {1, 6, 1, 2});
}

TEST(IperfJson, QuotesTheError) {
  expect_trace(report("TCP", true, 6, 2, R"("end": {}, "error": "the link fell")"), {}, "\"the link fell\"",
               {1, 6, 1, 2});
  EXPECT_THAT(refusal_of(R"({"start": {}, "intervals": [], "end": {}, "error": "no route"})"),
              HasSubstr("\"no route\""));
}

TEST(IperfJson, AServerWritesAReportForEachTest) {
  const std::string test = report("TCP", false, 6, 2, ended, accepted);
  expect_trace("warning: block size\n" + test + test + R"({"intervals": [], "error": "interrupt"})" +
                   "\niperf3: interrupt\n",
               {}, "2 tests are joined", {1, 6, 1, 2, 1, 6, 1, 2});
  EXPECT_THAT(refusal_of(test + report("TCP", true, 6, 2, ended, accepted)),
              HasSubstr("t:2: error: the file holds 2"));
  EXPECT_THAT(refusal_of(test + test.substr(0, 50)), HasSubstr("t:2: error: this is not valid JSON"));
  EXPECT_THAT(refusal_of("warning: it's deep\n" + std::string(200, '[') + std::string(200, ']')),
              HasSubstr("nested more than"));
}

TEST(IperfJson, ReadsAStreamOfEvents) {
  const auto event = [](const char* name, const std::string& data) {
    return fmt::format("{{\"event\":\"{}\",\"data\":{}}}\n", name, data);
  };
  const auto run = [&](const char* protocol) {
    return event("start", fmt::format(R"({{"test_start": {{"protocol": "{}"}}}})", protocol)) +
           event("interval", interval(0, 6, true)) + event("interval", interval(1, 2, true));
  };
  const std::string end = event("end", R"({"sum": {"lost_percent": 50}})");
  expect_trace(run("TCP") + end, {}, "as the client sent it", {1, 6, 1, 2});
  expect_trace(run("TCP") + end + report("TCP", true, 6, 2, ended), {}, "iperf3", {1, 6, 1, 2});
  expect_trace(run("TCP") + event("error", "\"interrupt\"") + event("end", "{}"), {}, "\"interrupt\"",
               {1, 6, 1, 2});
  expect_trace(run("TCP") + end.substr(0, 20), {}, "cut short", {1, 6, 1, 2});
  EXPECT_THAT(refusal_of(run("TCP") + end.substr(0, 20) + "\n" + end), HasSubstr("not valid JSON"));
  EXPECT_THAT(refusal_of(run("UDP") + end), HasSubstr("50% was lost"));
  expect_trace(
      run("UDP") + event("server_output_json", "{\"intervals\": [" + interval(0, 3, false) + "]}") + end, {},
      "from its output", {1, 3});
}

}  // namespace
}  // namespace queuegrid
