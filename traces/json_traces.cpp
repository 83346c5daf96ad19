#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>
#include <utility>

#include "model/base/limits.hpp"
#include "model/base/text.hpp"
#include "model/base/units.hpp"
#include "traces/iperf.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

/// Without the lines at its front that iperf3 writes to standard error, which often goes to the same file.
std::string_view after_messages(std::string_view text) {
  while (true) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\n")));
    const std::string front = lower_case(text.substr(0, 8));
    if (front != "iperf3: " && front != "warning:") {
      return text;
    }
    text.remove_prefix(std::min(text.size(), text.find('\n')));
  }
}

struct Document {
  Json json;
  Location where;
};

/// A server writes a document for each test, and --json-stream one for each event. Of those events, a last
/// line that is cut off is dropped.
std::vector<Document> parse(std::string_view text, Location where) {
  check_nesting(text, where);
  std::vector<Document> documents;
  std::istringstream stream{std::string(text)};
  std::size_t counted = 0;
  for (std::string_view rest = after_messages(text); !trim(rest).empty();
       rest = after_messages(text.substr(static_cast<std::size_t>(stream.tellg())))) {
    const std::size_t start = text.size() - rest.size();
    where.line += std::ranges::count(text.substr(counted, start - counted), '\n');
    counted = start;
    stream.seekg(static_cast<std::streamoff>(start));
    Json json;
    try {
      stream >> json;
    } catch (const Json::exception& error) {
      if (!documents.empty() && documents.back().json.contains("event") &&
          rest.find('\n') == std::string_view::npos) {
        break;
      }
      const auto* broken = dynamic_cast<const Json::parse_error*>(&error);
      where.line += std::ranges::count(rest.substr(0, broken != nullptr ? broken->byte : 0), '\n');
      // The library's own place is within this document.
      std::string_view message = error.what();
      message.remove_prefix(message.find(broken != nullptr ? ':' : ']') + 1);
      throw InputError({where, fmt::format("this is not valid JSON: {}", trim(message).substr(0, 200)),
                        "check that the file is complete"});
    }
    if (!json.is_structured()) {
      throw InputError({where, "this is neither an object nor a list of JSON", "remove it"});
    }
    // A quote in a message above could have hidden this document from the first check.
    check_nesting(rest.substr(0, static_cast<std::size_t>(stream.tellg()) - start), where);
    documents.push_back({std::move(json), where});
  }
  return documents;
}

/// Null if there is none.
const Json& member(const Json& object, const std::string& key) {
  static const Json none;
  const auto found = object.find(key);
  return found == object.end() ? none : *found;
}

std::optional<double> number_of(const Json& value) {
  return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
}

std::string text_of(const Json& value) {
  return value.is_string() ? value.get<std::string>() : "";
}

double number_in(const Json& entry, const char* key, std::size_t index, const std::string& file) {
  const auto found = entry.find(key);
  const auto value = found == entry.end() || !found->is_primitive()
                         ? std::nullopt
                         : parse_number(found->is_string() ? found->get<std::string>() : found->dump());
  if (!value || *value < 0 || (*value != 0 && !has_usable_magnitude(*value))) {
    throw InputError({{file},
                      fmt::format("entry {} has no {} that is a finite number of 0 or more", index + 1, key),
                      "mend or remove that entry"});
  }
  return *value;
}

Trace read_sabre(const Json& periods, const TraceText& source) {
  source.allow_options("sabre", {});
  Trace trace{.description = "sabre, bandwidth_kbps in kbit/s; each row lasts its duration_ms"};
  for (const Json& period : periods) {
    const std::size_t index = trace.rows.size();
    trace.rows.push_back({number_in(period, "duration_ms", index, source.file) / 1e3,
                          number_in(period, "bandwidth_kbps", index, source.file) * 1e3});
  }
  return trace;
}

void read_start(const Json& start, IperfTest& test) {
  const Json& settings = member(start, "test_start");
  test.is_server = start.contains("accepted_connection");
  test.is_udp = member(settings, "protocol") == "UDP";
  test.has_target =
      number_of(member(settings, "target_bitrate")) > 0 || number_of(member(start, "target_bitrate")) > 0;
  if (const Json& connected = member(start, "connected"); connected.is_array() && !connected.empty()) {
    test.peer = text_of(member(connected[0], "remote_host"));
  }
}

/// Only a client hears from the other end. Old versions have no sum_received for UDP.
std::optional<double> lost_share(const Json& end, const std::string& flow) {
  const std::string ending = flow.substr(3);
  const auto sent = number_of(member(member(end, "sum_sent" + ending), "bytes"));
  const auto received = number_of(member(member(end, "sum_received" + ending), "bytes"));
  const auto percent = number_of(member(member(end, flow), "lost_percent"));
  // The percentage misses what was lost after the last datagram that arrived.
  if (sent && received && *sent > 0) {
    return std::clamp(std::max(1 - *received / *sent, percent.value_or(0) / 100), 0.0, 1.0);
  }
  return percent ? std::optional(std::clamp(*percent / 100, 0.0, 1.0)) : std::nullopt;
}

/// Builds tests from the events of --json-stream. A whole report has the same parts, under the same names.
class ReportReader {
 public:
  explicit ReportReader(IperfOutput output) : output_(output) {}

  void read(const Json& json, const Location& where) {
    if (json.contains("event")) {
      add(text_of(member(json, "event")), member(json, "data"), where);
      has_events_ = true;
      return;
    }
    if (!member(json, "intervals").is_array() && !json.contains("error")) {
      throw InputError({where, "this JSON is neither sabre's list of periods nor iperf3's report",
                        "record with iperf3 --json"});
    }
    // With --json-stream-full-output, the report repeats the events.
    if (std::exchange(has_events_, false) && member(json, "start") == start_) {
      tests_.pop_back();
    }
    add("start", member(json, "start"), where);
    for (const Json& interval : member(json, "intervals")) {
      add("interval", interval, where);
    }
    for (const char* part : {"error", "server_output_json", "server_output_text", "end"}) {
      add(part, member(json, part), where);
    }
  }

  [[nodiscard]] std::vector<IperfTest> take() { return std::move(tests_); }

 private:
  void add(const std::string& event, const Json& data, const Location& where) {
    if (event == "start" || tests_.empty()) {
      tests_.push_back({.where = where});
      start_ = event == "start" ? data : Json();
      read_start(start_, tests_.back());
      intervals_ = 0;
    }
    IperfTest& test = tests_.back();
    if (event == "interval") {
      add_interval(data, test);
    } else if (event == "error" && test.error.empty()) {
      test.error = text_of(data);
    } else if (event == "end" && !data.empty()) {
      test.has_summary = true;
      for (auto& [name, flow] : test.flows) {
        flow.lost = test.is_server || !test.error.empty() ? std::nullopt : lost_share(data, name);
      }
    } else if (event == "server_output_text" && data.is_string() && output_ == IperfOutput::whole_file) {
      test.server = last_measured(iperf_tests_in_text(text_of(data), where, IperfOutput::of_server));
    } else if (event == "server_output_json" && data.contains("intervals") &&
               output_ == IperfOutput::whole_file) {
      ReportReader server(IperfOutput::of_server);
      server.read(data, where);
      test.server = last_measured(server.take());
    }
  }

  void add_interval(const Json& interval, IperfTest& test) {
    const std::size_t index = intervals_++;
    for (const char* name : {main_flow, reverse_flow}) {
      const Json& sum = member(interval, name);
      if (!sum.is_object() && (name == std::string_view(main_flow) || test.flows.contains(name))) {
        throw InputError({test.where, fmt::format("interval {} has no \"{}\"", index + 1, name),
                          "mend or remove that interval"});
      }
      if (!sum.is_object() || member(sum, "omitted") == true) {
        continue;
      }
      IperfFlow& flow = test.flows[name];
      flow.intervals.push_back({number_of(member(sum, "start")),
                                {number_in(sum, "seconds", index, test.where.file),
                                 number_in(sum, "bits_per_second", index, test.where.file)}});
      test.is_udp |= sum.contains("packets");
      // Old versions do not say who sends.
      const bool is_reversed = member(member(start_, "test_start"), "reverse") == 1;
      flow.is_sent = sum.contains("sender") ? member(sum, "sender") == true
                                            : !sum.contains("jitter_ms") && test.is_server == is_reversed;
    }
  }

  IperfOutput output_;
  std::vector<IperfTest> tests_;
  Json start_;  ///< of the last test
  std::size_t intervals_ = 0;
  bool has_events_ = false;
};

std::vector<IperfTest> read_reports(const std::vector<Document>& documents, IperfOutput output) {
  ReportReader reader(output);
  for (const auto& [json, where] : documents) {
    if (!json.is_array()) {
      reader.read(json, where);
      continue;
    }
    for (const Json& part : json) {
      reader.read(part, where);
    }
  }
  return reader.take();
}

}  // namespace

std::vector<IperfTest> iperf_tests_in_json(std::string_view text, const Location& where, IperfOutput output) {
  return read_reports(parse(text, where), output);
}

std::optional<Trace> read_json_trace(const TraceText& source) {
  // A title or a header may start with a bracket too.
  const std::string_view text = trim(after_messages(source.text));
  if (text.find_first_of("[{") != 0 || trim(text.substr(1)).find_first_of("[]{}\"") != 0) {
    return std::nullopt;
  }
  const std::vector<Document> documents = parse(source.text, {source.file, 1});
  const Json& first = documents.at(0).json;
  if (!first.is_array() ||
      (!first.empty() && (first[0].contains("intervals") || first[0].contains("event")))) {
    return iperf_trace(read_reports(documents, IperfOutput::whole_file), source, "iperf3, bits_per_second");
  }
  if (documents.size() > 1) {
    throw InputError({documents[1].where, "more follows the list of periods", "keep one list"});
  }
  return read_sabre(first, source);
}

}  // namespace queuegrid
