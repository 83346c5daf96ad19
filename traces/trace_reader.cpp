#include "traces/trace_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "model/base/units.hpp"
#include "model/tables/clock.hpp"
#include "model/tables/header.hpp"
#include "traces/formats.hpp"

namespace queuegrid {
namespace {

/// A replay's clock must resolve the rows. A few that are too short for it hold too little to matter.
void check_length(const Trace& trace, const std::string& file) {
  const double length = duration_of(trace);
  const auto short_rows =
      std::ranges::count_if(trace.rows, [&](const TraceRow& row) { return row.duration < 1e-11 * length; });
  if (length > 1e11 || 10 * short_rows > std::ssize(trace.rows)) {
    throw InputError(
        {{file},
         fmt::format("the trace lasts {:.3g} s, which is too long for the clock to resolve its rows", length),
         "check its times and their unit"});
  }
}

/// Rates that were copied from iperf3 have its spelling, and its meaning of the prefix.
std::string remark_on_bytes(const TraceText& source) {
  const std::string_view text = source.options.unit ? *source.options.unit : source.text;
  for (const std::string_view unit : {"KBytes/sec", "MBytes/sec", "GBytes/sec"}) {
    if (text.find(unit) != std::string_view::npos) {
      return fmt::format("; {} counts in powers of 1000, so for iperf3's powers of 1024 write {}iB/s", unit,
                         unit[0]);
    }
  }
  return "";
}

}  // namespace

void TraceText::allow_options(std::string_view format, std::initializer_list<std::string_view> usable) const {
  const std::array<std::pair<std::string_view, bool>, 5> given{
      {{"column", options.column.has_value()},
       {"unit", options.unit.has_value()},
       {"timestamps", options.timestamps.has_value()},
       {"bin", options.bin.has_value()},
       {"drop_idle", options.drop_idle}}};
  for (const auto& [name, is_set] : given) {
    if (is_set && std::ranges::find(usable, name) == usable.end()) {
      throw InputError({{file},
                        fmt::format("the option {} does not apply to this trace ({})", name, format),
                        "leave it out"});
    }
  }
}

void StampedRates::add(double time, double rate, const Location& where) {
  if (time >= 1e11) {
    throw InputError({where, fmt::format("the time {} s looks like a Unix time in a smaller unit", time),
                      "name the unit in a header line, such as time (ms)"});
  }
  if (!times.empty() && time < times.back()) {
    throw InputError({where, fmt::format("the time runs back, from {} s to {} s", times.back(), time),
                      "sort the rows by time, the earliest first"});
  }
  times.push_back(time);
  rates.push_back(rate);
}

Trace to_trace(const StampedRates& stamped, Timestamps meaning, const TraceOptions& options,
               const std::string& description) {
  Trace trace;
  const std::size_t count = stamped.rates.size();
  trace.rows.reserve(count);
  if (meaning == Timestamps::ignore || stamped.times.size() < 2) {
    const double bin = options.bin.value_or(1);
    for (const double rate : stamped.rates) {
      trace.rows.push_back({bin, rate});
    }
    trace.description = fmt::format("{}; each row lasts {} s", description, bin);
    return trace;
  }
  std::vector<double> steps(count - 1);
  for (std::size_t row = 1; row < count; ++row) {
    const auto [earlier, later] = std::pair(stamped.times[row - 1], stamped.times[row]);
    // Smaller times may have more digits than a clock gives.
    steps[row - 1] = earlier < first_unix_time ? later - earlier : seconds_between(earlier, later);
  }
  if (meaning == Timestamps::end) {
    steps.insert(steps.begin(), 0);
    trace.description =
        description + "; each rate held until its time, so the first row only marks the start";
  } else {
    std::vector<double> sorted = steps;
    std::erase(sorted, 0);
    std::ranges::sort(sorted);
    steps.push_back(options.bin.value_or(sorted.empty() ? 1 : sorted[sorted.size() / 2]));
    trace.description =
        fmt::format("{}; each rate holds from its time until the next, and the last for {:.6g} s",
                    description, steps.back());
  }
  bool repeats = false;
  for (std::size_t first = 0, end = 0; first < count; first = end) {
    double interval = 0;
    for (end = first; end < count && stamped.times[end] == stamped.times[first]; ++end) {
      interval += steps[end];
    }
    for (std::size_t row = first; row < end; ++row) {
      trace.rows.push_back({stamped.shares_repeats ? interval / static_cast<double>(end - first) : steps[row],
                            stamped.rates[row]});
    }
    repeats |= end > first + 1;
  }
  if (repeats) {
    trace.description += stamped.shares_repeats ? "; rows with one time share it equally"
                                                : "; of rows with one time, one counts";
  }
  return trace;
}

Trace read_trace(const Reference& file, const TraceOptions& options) {
  if (options.unit && !convert(1, *options.unit, Dimension::throughput)) {
    throw InputError({file.where, fmt::format("the unit \"{}\" is not one of throughput", *options.unit),
                      "use one such as kbps, Mbps or MBps"});
  }
  TraceText source{file.name, read_text_file(file.name, file.where), options};
  reveal_header(source.text, {});
  if (trim(source.text).empty()) {
    throw InputError({{file.name, 1}, "the trace is empty", "name a file with throughput samples"});
  }
  for (const auto reader : {read_json_trace, read_iperf_text, read_named_trace, read_plain_trace}) {
    if (std::optional<Trace> trace = reader(source)) {
      std::erase_if(trace->rows, [](const TraceRow& row) { return row.duration == 0; });
      if (trace->rows.empty()) {
        throw InputError({{file.name, 1},
                          "no row of the trace lasts any time",
                          "check its times, and the options for idle rows and timestamps"});
      }
      check_length(*trace, file.name);
      if (reader == read_named_trace || reader == read_plain_trace) {
        trace->description += remark_on_bytes(source);
      }
      return std::move(*trace);
    }
  }
  throw InputError(
      {{file.name, 1},
       options.column ? fmt::format("no header line names the column \"{}\"", *options.column)
                      : "this is no trace format that queuegrid knows",
       "start a table with a header line, such as time,rate (Mbps); if it has one, name the column of rates "
       "and its unit with the options column and unit"});
}

}  // namespace queuegrid
