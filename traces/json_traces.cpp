#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "model/limits.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "traces/formats.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

Json parse(const TraceText& source) {
  check_nesting(source.text, {source.file, 1});
  try {
    return Json::parse(source.text);
  } catch (const Json::exception& error) {
    const auto* broken = dynamic_cast<const Json::parse_error*>(&error);
    const std::string_view before =
        std::string_view(source.text).substr(0, broken != nullptr ? broken->byte : 0);
    const std::string_view message = error.what();
    throw InputError({{source.file, static_cast<std::size_t>(std::ranges::count(before, '\n')) + 1},
                      fmt::format("this is not valid JSON: {}",
                                  trim(message.substr(message.find(']') + 1)).substr(0, 200)),
                      "check that the file is complete"});
  }
}

double number_in(const Json& entry, const char* key, std::size_t index, const TraceText& source) {
  const auto found = entry.find(key);
  const auto value = found == entry.end() || !found->is_primitive()
                         ? std::nullopt
                         : parse_number(found->is_string() ? found->get<std::string>() : found->dump());
  if (!value || *value < 0 || (*value != 0 && !has_usable_magnitude(*value))) {
    throw InputError({{source.file},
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
    trace.rows.push_back({number_in(period, "duration_ms", index, source) / 1e3,
                          number_in(period, "bandwidth_kbps", index, source) * 1e3});
  }
  return trace;
}

Trace read_iperf(const Json& run, const TraceText& source) {
  source.allow_options("iperf3", {"column"});
  const std::string key = source.options.column.value_or("sum");
  Trace trace{
      .description = fmt::format(
          "iperf3, bits_per_second of {}; each row lasts its seconds, and omitted ones are skipped", key)};
  std::size_t index = 0;
  for (const Json& interval : run.at("intervals")) {
    if (!interval.contains(key) || !interval.at(key).is_object()) {
      throw InputError({{source.file},
                        fmt::format("interval {} has no \"{}\"", index + 1, key),
                        "use the column sum, or sum_bidir_reverse for a run with --bidir"});
    }
    const Json& sum = interval.at(key);
    if (!sum.contains("omitted") || sum.at("omitted") != true) {
      trace.rows.push_back(
          {number_in(sum, "seconds", index, source), number_in(sum, "bits_per_second", index, source)});
    }
    ++index;
  }
  const Json::json_pointer target("/start/test_start/target_bitrate");
  if (run.contains(target) && run.at(target) != 0) {
    trace.description += "; the run had a target bitrate, so this may be offered load and not capacity";
  }
  return trace;
}

}  // namespace

std::optional<Trace> read_json_trace(const TraceText& source) {
  // A title or a header may start with a bracket too.
  const std::string_view text = trim(source.text);
  if (text.find_first_of("[{") != 0 || trim(text.substr(1)).find_first_of("[]{}\"") != 0) {
    return std::nullopt;
  }
  const Json json = parse(source);
  if (json.is_array()) {
    return read_sabre(json, source);
  }
  if (json.contains("intervals") && json.at("intervals").is_array()) {
    return read_iperf(json, source);
  }
  throw InputError({{source.file, 1},
                    "this JSON is neither sabre's list of periods nor iperf3's report",
                    "record with iperf3 --json"});
}

}  // namespace queuegrid
