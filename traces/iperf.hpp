#pragma once

// What iperf3 recorded, whether it wrote text or JSON, and the trace that follows from it.
//
// Both parsers produce IperfTests. iperf_trace() picks one flow from them, and prefers the receiver's count,
// since a sender also counts what never arrived.

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "traces/formats.hpp"

namespace queuegrid {

/// The names of a test's flows, as in iperf3's JSON. The second is from the server to the client, in a test
/// with --bidir.
inline constexpr const char* main_flow = "sum";
inline constexpr const char* reverse_flow = "sum_bidir_reverse";

struct IperfInterval {
  std::optional<double> start;  ///< seconds
  TraceRow row;
};

/// All streams in one direction, as one end of the test counted them.
struct IperfFlow {
  std::vector<IperfInterval> intervals;  ///< without the omitted ones
  bool is_sent = false;                  ///< by that end; otherwise received
  std::optional<double> lost;            ///< the share of a sent UDP flow, if the receiver told
};

struct IperfTest {
  Location where;
  std::map<std::string, IperfFlow> flows;
  bool is_server = false;  ///< the end that wrote this
  bool is_udp = false;
  bool has_target = false;  ///< a bitrate that the sender kept to
  bool has_summary = false;
  std::string peer;
  std::string error;
  std::shared_ptr<const IperfTest> server;  ///< from --get-server-output
};

/// Whose output a text is. That of a server inside a client's holds no further one.
enum class IperfOutput : bool { whole_file, of_server };

/// `where` is the place of the first line.
[[nodiscard]] std::vector<IperfTest> iperf_tests_in_text(std::string_view text, const Location& where,
                                                         IperfOutput output);
[[nodiscard]] std::vector<IperfTest> iperf_tests_in_json(std::string_view text, const Location& where,
                                                         IperfOutput output);

/// The last of them that has intervals; null if none has.
[[nodiscard]] std::shared_ptr<const IperfTest> last_measured(const std::vector<IperfTest>& tests);

/// The flow that the options choose, as it was received where the file tells. `format` starts the
/// description.
[[nodiscard]] Trace iperf_trace(const std::vector<IperfTest>& tests, const TraceText& source,
                                std::string_view format);

}  // namespace queuegrid
