#pragma once

// The readers of each format of throughput trace, and what they share.
//
// read_trace() offers them the file's text, and each gives nothing if that is not in one of its formats.
// Those whose rows have timestamps collect StampedRates, which to_trace() turns into rows of a duration and a
// rate. docs/traces.md describes the formats.

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/system/channel.hpp"

namespace queuegrid {

struct TraceText {
  std::string file;
  std::string text;
  TraceOptions options;

  /// Refuses any option that is set and not among `usable`, since ignoring it would mislead.
  void allow_options(std::string_view format, std::initializer_list<std::string_view> usable) const;
};

/// Rates with a time each, before it is settled what the times mean.
struct StampedRates {
  std::vector<double> times;  ///< seconds; empty if the file has none
  std::vector<double> rates;
  bool shares_repeats =
      true;  ///< rows with one time split their interval; otherwise all but one last no time

  /// Refuses a time before the previous one.
  void add(double time, double rate, const Location& where);
};

/// One row for each rate; some may last no time. Appends the convention used to `description`.
[[nodiscard]] Trace to_trace(const StampedRates& stamped, Timestamps meaning, const TraceOptions& options,
                             const std::string& description);

/// sabre, and iperf3 with --json or --json-stream.
[[nodiscard]] std::optional<Trace> read_json_trace(const TraceText& source);
/// iperf3 without those.
[[nodiscard]] std::optional<Trace> read_iperf_text(const TraceText& source);
/// Files with a header line: UCC's, and any other with a column of rates.
[[nodiscard]] std::optional<Trace> read_named_trace(const TraceText& source);
/// Files of numbers alone: Mahimahi, two columns, Ghent and Norway.
[[nodiscard]] std::optional<Trace> read_plain_trace(const TraceText& source);

}  // namespace queuegrid
