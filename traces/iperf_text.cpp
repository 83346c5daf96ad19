// iperf3's plain text. An interval is a line such as
//   [  5][TX-C]   1.00-2.00   sec   512 KBytes  4.19 Mbits/sec    0   1.12 MBytes
// with a stream's number or SUM, and a role only under --bidir. --title and --timestamps put text before it.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/base/text.hpp"
#include "model/tables/csv.hpp"
#include "traces/iperf.hpp"

namespace queuegrid {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool has(std::string_view text, std::string_view part) {
  return text.find(part) != nowhere;
}

std::string_view take_until(std::string_view& text, std::string_view ends) {
  const std::string_view front = text.substr(0, text.find_first_of(ends));
  text.remove_prefix(std::min(text.size(), front.size() + 1));
  return front;
}

std::string_view take_word(std::string_view& text) {
  text = trim(text);
  return take_until(text, " \t");
}

std::optional<double> amount_in(std::string_view word) {
  const auto number = parse_cell(std::string(word));
  return number && (*number == 0 || (*number > 0 && has_usable_magnitude(*number))) ? number : std::nullopt;
}

/// iperf3's prefixes are powers of 1024 for bytes, and of 1000 for bits.
std::optional<double> bits_in(std::string_view unit) {
  const std::size_t prefix = unit.empty() ? nowhere : std::string_view("KMGT").find(unit[0]);
  const double power = prefix == nowhere ? 0 : static_cast<double>(prefix) + 1;
  unit.remove_prefix(prefix == nowhere ? 0 : 1);
  if (unit == "Bytes") {
    return 8 * std::pow(1024, power);
  }
  return unit == "bits" ? std::optional(std::pow(1000, power)) : std::nullopt;
}

/// A line about one stream, or about their sum.
struct StreamLine {
  std::string_view stream;
  std::string_view role;
  std::string_view rest;
};

std::optional<StreamLine> stream_line(std::string_view line) {
  std::optional<StreamLine> found;
  for (std::size_t open = line.find('['); open != nowhere; open = line.find('[', open + 1)) {
    const std::size_t length = line.substr(open, 8).find(']');
    const std::string_view name = length == nowhere ? "" : trim(line.substr(open + 1, length - 1));
    if (name == "SUM" || (!name.empty() && name.find_first_not_of("0123456789") == nowhere)) {
      found = {name, "", line.substr(open + length + 1)};
    }
  }
  if (found && found->rest.size() >= 6 && found->rest[0] == '[' && found->rest[5] == ']') {
    found->role = found->rest.substr(1, 4);
    found->rest.remove_prefix(6);
  }
  return found;
}

struct Figures {
  double start = 0;  ///< seconds
  double end = 0;
  double rate = 0;        ///< bit/s
  std::string_view rest;  ///< the columns after the rate
};

std::optional<Figures> read_figures(std::string_view text) {
  const auto start = amount_in(take_until(text, "-"));
  const auto end = amount_in(take_word(text));
  const bool has_seconds = take_word(text) == "sec";
  const auto amount = amount_in(take_word(text));
  const auto amount_unit = bits_in(take_word(text));
  const auto rate = amount_in(take_word(text));
  const std::string_view unit = take_word(text);
  const auto rate_unit = bits_in(unit.substr(0, unit.rfind("/sec")));
  if (!start || !end || !has_seconds || !amount || !amount_unit || !rate || !rate_unit ||
      !unit.ends_with("/sec")) {
    return std::nullopt;
  }
  Figures figures{*start, *end, std::round(*rate * *rate_unit * 100) / 100, trim(text)};
  // Under --format, a low rate keeps few digits or none, as in 0.00 Gbits/sec. The amount always has three.
  if (*rate < 0.9 && *end > *start) {
    figures.rate = std::clamp(*amount * *amount_unit / (*end - *start), (*rate - 0.005) * *rate_unit,
                              (*rate + 0.005) * *rate_unit);
  }
  return figures;
}

struct Datagrams {
  double lost = 0;
  double total = 0;
};

/// From columns such as "0.060 ms  3/31 (9.7%)".
std::optional<Datagrams> read_datagrams(std::string_view columns) {
  take_word(columns);
  take_word(columns);
  const auto lost = parse_number(take_until(columns, "/"));
  const auto total = amount_in(take_word(columns));
  return lost && total && std::isfinite(*lost) ? std::optional(Datagrams{*lost, *total}) : std::nullopt;
}

struct Stream {
  IperfFlow flow;
  double end = 0;
  bool is_closed = false;  ///< its summary has come
  double sent = 0;         ///< datagrams
  std::optional<Datagrams> received;
};

class TextReader {
 public:
  TextReader(std::string_view text, Location where, IperfOutput output)
      : text_(text), where_(std::move(where)), output_(output) {
    test_.where = where_;
  }

  std::vector<IperfTest> read() {
    for (; !text_.empty(); ++where_.line) {
      const bool is_whole = has(text_, "\n");
      const std::string_view line = take_until(text_, "\n");
      const std::optional<StreamLine> own = stream_line(line);
      if (!own || trim(own->rest).find_first_of("0123456789") != 0 || has(line, "out-of-order")) {
        read_message(line);
      } else if (const std::optional<Figures> figures = read_figures(own->rest)) {
        add(*own, *figures);
      } else if (is_whole) {
        throw InputError({where_,
                          "the line is not an interval with an amount and a rate, as iperf3 writes it",
                          "mend or remove it"});
      }
    }
    finish();
    return std::move(tests_);
  }

 private:
  void read_message(std::string_view line) {
    if (has(line, "Client connecting to") || has(line, " connected with ")) {
      throw InputError({where_, "this is the output of iperf 2, whose lines have other meanings",
                        "record with iperf3, or write a CSV file with the columns time and rate (Mbps)"});
    }
    if (has(line, "Connecting to host")) {
      finish();
      is_servers_output_ = false;
    } else if (has(line, "Accepted connection from") || has(line, "Server listening on")) {
      finish();
      test_.is_server = true;
    } else if (has(line, "Server output:")) {
      finish();
      is_servers_output_ = true;
    } else if (has(line, "Server JSON output:") && output_ == IperfOutput::whole_file) {
      read_servers_json();
    } else if (const std::size_t error = line.find("iperf3: "); error != nowhere) {
      test_.error = test_.error.empty() ? trim(line.substr(error + 8)) : test_.error;
    } else if (const std::size_t peer = line.find(" connected to "); peer != nowhere) {
      line.remove_prefix(peer + 14);
      test_.peer = take_word(line);
    } else if (has(line, "[ ID]")) {
      header_ = line;
    }
    is_reversed_ |= has(line, "Reverse mode");
    test_.has_target |= has(line, "Target Bitrate:");
  }

  void read_servers_json() {
    const std::size_t end = text_.find("\n}");
    const std::string_view json = text_.substr(0, end == nowhere ? end : end + 2);
    test_.server =
        last_measured(iperf_tests_in_json(json, {where_.file, where_.line + 1}, IperfOutput::of_server));
    where_.line += std::ranges::count(json, '\n');
    text_.remove_prefix(json.size());
  }

  void add(const StreamLine& line, const Figures& figures) {
    const char* name = line.role == "RX-C" || line.role == "TX-S" ? reverse_flow : main_flow;
    const auto stream = [&]() -> Stream& { return streams_[name][std::string(line.stream)]; };
    if (has(figures.rest, "(omitted)")) {
      return;
    }
    // Old versions do not mark a UDP summary, but it spans the intervals.
    const std::vector<IperfInterval>& before = stream().flow.intervals;
    const bool starts_again = figures.start == 0 && !before.empty();
    if (has(figures.rest, "sender") || has(figures.rest, "receiver") ||
        (starts_again && !stream().is_closed &&
         figures.end >= stream().end - before.back().row.duration / 2)) {
      close(stream(), figures.rest);
      return;
    }
    if (starts_again || stream().is_closed) {
      const bool is_server = test_.is_server;
      finish();
      test_.is_server = is_server;
    }
    if (figures.end < figures.start && !stream().flow.intervals.empty()) {
      throw InputError({where_, "the interval ends before it starts", "mend or remove the line"});
    }
    if (stream().flow.intervals.empty()) {
      recognise(line, figures.rest, stream().flow);
    }
    const double seconds = std::max(0.0, std::round((figures.end - figures.start) * 1e6) / 1e6);
    stream().flow.intervals.push_back({figures.start, {seconds, figures.rate}});
    stream().end = figures.end;
  }

  /// Only a UDP receiver has a jitter in ms, and only a sender has other columns after the rate.
  void recognise(const StreamLine& line, std::string_view columns, IperfFlow& flow) {
    const bool has_jitter = has(columns, "ms");
    const bool counts_datagrams = parse_number(columns) && line.stream != "SUM" && !has(header_, "Retr");
    test_.is_udp |= has_jitter || counts_datagrams || has(header_, "Datagrams");
    if (line.role.empty()) {
      flow.is_sent = !has_jitter && (!columns.empty() || (is_client() && !is_reversed_));
    } else {
      flow.is_sent = line.role.starts_with("TX");
      test_.is_server = line.role.ends_with('S');
    }
  }

  [[nodiscard]] bool is_client() const { return !test_.is_server && !is_servers_output_; }

  void close(Stream& stream, std::string_view columns) {
    stream.is_closed = true;
    test_.has_summary = true;
    const std::optional<Datagrams> datagrams = read_datagrams(columns);
    test_.is_udp |= datagrams.has_value();
    if (datagrams && has(columns, "sender")) {
      stream.sent = datagrams->total;
    } else if (datagrams && is_client()) {
      stream.received = datagrams;
    }
  }

  [[nodiscard]] IperfFlow total_of(const std::map<std::string, Stream>& streams) const {
    const auto is_filled = [](const auto& stream) { return !stream.second.flow.intervals.empty(); };
    auto found = streams.find("SUM");
    if (found == streams.end() || !is_filled(*found)) {
      if (std::ranges::count_if(streams, is_filled) > 1) {
        throw InputError({test_.where, "the test has several streams, but no [SUM] lines",
                          "keep those lines, which total the streams"});
      }
      found = std::ranges::find_if(streams, is_filled);
    }
    if (found == streams.end()) {
      return {};
    }
    const Stream& stream = found->second;
    IperfFlow flow = stream.flow;
    // The receiver cannot count what was lost after its last datagram. It tells nothing if the test broke
    // off.
    if (stream.received && stream.received->total > 0) {
      const double arrived = stream.received->total - stream.received->lost;
      flow.lost = std::clamp(1 - arrived / std::max(stream.sent, stream.received->total), 0.0, 1.0);
    }
    return flow;
  }

  void finish() {
    for (const auto& [name, streams] : streams_) {
      if (IperfFlow flow = total_of(streams); !flow.intervals.empty()) {
        test_.flows.emplace(name, std::move(flow));
      }
    }
    test_.has_target |= test_.is_udp;
    if (is_servers_output_ && !test_.flows.empty() && !tests_.empty()) {
      tests_.back().server = std::make_shared<const IperfTest>(test_);
      tests_.back().error = tests_.back().error.empty() ? test_.error : tests_.back().error;
    } else if (!test_.flows.empty() || !test_.error.empty()) {
      tests_.push_back(std::move(test_));
    }
    test_ = {.where = where_};
    streams_.clear();
    is_reversed_ = false;
  }

  std::string_view text_;
  Location where_;
  IperfOutput output_;
  std::vector<IperfTest> tests_;
  IperfTest test_;
  std::map<std::string, std::map<std::string, Stream>> streams_;  ///< by flow, then by number
  std::string_view header_;
  bool is_reversed_ = false;
  bool is_servers_output_ = false;
};

bool is_iperf_text(std::string_view text) {
  // 128 streams in both directions are announced first.
  for (int line = 0; line < 1000 && !text.empty(); ++line) {
    const std::string_view content = take_until(text, "\n");
    const std::optional<StreamLine> own = stream_line(content);
    if (!content.starts_with('#') &&
        (content.starts_with("iperf3: error") || (own && read_figures(own->rest)))) {
      return true;
    }
  }
  return false;
}

}  // namespace

std::vector<IperfTest> iperf_tests_in_text(std::string_view text, const Location& where, IperfOutput output) {
  return TextReader(text, where, output).read();
}

std::optional<Trace> read_iperf_text(const TraceText& source) {
  if (!is_iperf_text(source.text)) {
    return std::nullopt;
  }
  return iperf_trace(iperf_tests_in_text(source.text, {source.file, 1}, IperfOutput::whole_file), source,
                     "iperf3's text, the bitrate");
}

}  // namespace queuegrid
