#include "validation/store/point_store.hpp"

#include <fmt/core.h>
#include <utime.h>

#include <chrono>
#include <cmath>
#include <nlohmann/json.hpp>

#include "validation/files/installation.hpp"
#include "validation/files/output_file.hpp"
#include "validation/output/json_values.hpp"
#include "validation/results/compare.hpp"
#include "validation/results/digest.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::json;

// Stored words, so that the enums are free to change.
constexpr std::array scopes{"source", "vm",   "class",    "copy",   "tier",     "placement", "channel",
                            "host",   "link", "platform", "device", "instance", "level"};
constexpr std::array trusts{"none", "rough", "firm"};
constexpr std::array kinds{"exact", "approximation", "published"};
constexpr std::array statuses{"ok", "unstable", "refused", "failed"};

/// A file that is whole, but not as we write them.
class Malformed : public std::exception {};

void require(bool holds) {
  if (!holds) {
    throw Malformed();
  }
}

/// What `read` returns, or nothing if it meets such a file.
template <class Read>
std::invoke_result_t<Read> unless_malformed(const Read& read) {
  try {
    return read();
  } catch (const Json::exception&) {
    return std::nullopt;
  } catch (const Malformed&) {
    return std::nullopt;
  }
}

template <class Enum, std::size_t count>
Enum from_word(const Json& word, const std::array<const char*, count>& words) {
  const auto* const found = std::ranges::find(words, word.get_ref<const std::string&>());
  require(found != words.end());
  return static_cast<Enum>(found - words.begin());
}

template <class Enum, std::size_t count>
const char* to_word(Enum value, const std::array<const char*, count>& words) {
  return words.at(static_cast<std::size_t>(value));
}

std::optional<double> optional_of(const Json& value) {
  return value.is_null() ? std::nullopt : std::optional(value.get<double>());
}

/// JSON has no infinity.
double number_of(const Json& value) {
  return optional_of(value).value_or(never);
}

Json pack(const Estimate& estimate) {
  return {estimate.value, or_null(estimate.half_width), estimate.standard_error, estimate.degrees_of_freedom,
          to_word(estimate.trust, trusts)};
}

Json pack(const MetricOutcome& metric) {
  Json predictions = Json::array();
  for (const Check& check : metric.checks) {
    const Prediction& own = check.prediction;
    Json& row =
        predictions.emplace_back(Json::array({own.method, to_word(own.kind, kinds), or_null(own.value)}));
    if (!own.note.empty() || own.misprint || own.of_fit || !own.curve.empty()) {
      row.insert(row.end(), {own.note, own.misprint, own.of_fit, own.curve});
    }
    if (own.outside_range || own.calls_unstable) {  // which always have a note
      row.insert(row.end(), {own.outside_range, own.calls_unstable});
    }
  }
  Json row{metric.metric.name, to_word(metric.metric.scope, scopes), metric.main,
           metric.simulated ? pack(*metric.simulated) : Json(), std::move(predictions)};
  for (const Estimate& point : metric.curve) {
    row.insert(row.end(), {point.value, or_null(point.half_width)});
  }
  return row;
}

MetricOutcome unpack_metric(const Json& row) {
  MetricOutcome metric{.metric = {.name = row.at(0), .scope = from_word<Scope>(row.at(1), scopes)},
                       .main = row.at(2)};
  const Measure measure = measure_named(metric.metric.name).value_or(Measure{Quantity::jobs});
  metric.metric.quantity = measure.quantity;
  metric.metric.parameter = measure.parameter;
  if (const Json& own = row.at(3); !own.is_null()) {
    metric.simulated = {number_of(own.at(0)), optional_of(own.at(1)), number_of(own.at(2)), own.at(3),
                        from_word<Trust>(own.at(4), trusts)};
    require(metric.simulated->degrees_of_freedom >= 1);
  }
  for (const Json& own : row.at(4)) {
    Prediction& prediction =
        metric.checks
            .emplace_back(Check{{own.at(0), from_word<Kind>(own.at(1), kinds), optional_of(own.at(2))}})
            .prediction;
    if (own.size() > 3) {
      prediction.note = own.at(3);
      prediction.misprint = own.at(4);
      prediction.of_fit = own.at(5);
      std::ranges::transform(own.at(6), std::back_inserter(prediction.curve), number_of);
      prediction.outside_range = own.size() > 7 && own.at(7).get<bool>();
      // Version 0.1.0 did not store this. There it held for just the predictions of a tier that had no value.
      prediction.calls_unstable =
          own.size() > 8 ? own.at(8).get<bool>() : !prediction.value && metric.metric.scope == Scope::tier;
      require(prediction.curve.size() <= curve_levels.size());
    }
  }
  for (std::size_t index = 5; index + 1 < row.size(); index += 2) {
    metric.curve.push_back({number_of(row[index]), optional_of(row[index + 1])});
  }
  require(metric.curve.size() <= curve_levels.size());
  return metric;
}

Json pack(const Sizing& size) {
  Json probes = Json::array();
  for (const Sizing::Probe& probe : size.probes) {
    probes.push_back({probe.size, probe.value, or_null(probe.half_width)});
  }
  return {{"key", size.key},
          {"unit", size.unit},
          {"value", or_null(size.value)},
          {"shown", size.shown},
          {"decided_by", size.decided_by},
          {"metric", size.metric},
          {"bound", size.bound},
          {"probes", probes},
          {"value_at_fitted", or_null(size.value_at_fitted)}};
}

Sizing unpack_sizing(const Json& json) {
  Sizing size{json.at("key"),   json.at("unit"),       optional_of(json.at("value")),
              json.at("shown"), json.at("decided_by"), json.at("metric"),
              json.at("bound")};
  for (const Json& probe : json.at("probes")) {
    size.probes.push_back({probe.at(0), number_of(probe.at(1)), optional_of(probe.at(2))});
  }
  size.value_at_fitted = optional_of(json.at("value_at_fitted"));
  return size;
}

template <class Items, class Pack>
Json pack_all(const Items& items, Pack pack_one) {
  Json rows = Json::array();
  for (const auto& item : items) {
    rows.push_back(pack_one(item));
  }
  return rows;
}

Json pack(const Outcome& own) {
  return {{"scenario", own.scenario},
          {"title", own.title},
          {"reason", own.reason},
          {"simulated", own.simulated},
          {"analyzed", own.analyzed},
          {"engine", own.engine},
          {"seed", own.seed},
          {"jobs", own.jobs},
          {"counted", own.counted},
          {"replications", own.replications},
          {"tolerance", own.tolerance},
          {"conventions", own.conventions},
          {"findings", own.findings},
          {"notes", own.notes},
          {"resolved", own.resolved},
          {"size", own.size ? pack(*own.size) : Json()},
          {"metrics", pack_all(own.metrics, [](const MetricOutcome& metric) { return pack(metric); })},
          {"inputs", pack_all(own.inputs,
                              [](const InputFile& file) {
                                return Json::array({file.path, file.sha256});
                              })},
          {"boxes", pack_all(own.diagram.boxes,
                             [](const Diagram::Box& box) {
                               return Json::array({box.name, box.detail});
                             })},
          {"arrows", pack_all(own.diagram.arrows,
                              [](const Diagram::Arrow& arrow) {
                                return Json{arrow.from, arrow.to, arrow.share};
                              })},
          {"halves", pack_all(own.halves, [](const std::optional<double>& half) { return or_null(half); })},
          {"history", pack_all(own.history, [](const FluidSample& sample) {
             return Json{sample.time, sample.rate, sample.device_backlog, sample.instance_backlog};
           })}};
}

Outcome unpack(const Json& json, Status status) {
  Outcome own{.scenario = json.at("scenario"),
              .title = json.at("title"),
              .status = status,
              .reason = json.at("reason"),
              .simulated = json.at("simulated"),
              .analyzed = json.at("analyzed"),
              .engine = json.at("engine"),
              .seed = json.at("seed"),
              .jobs = json.at("jobs"),
              .counted = json.at("counted"),
              .replications = json.at("replications"),
              .tolerance = json.at("tolerance"),
              .conventions = json.at("conventions"),
              .findings = json.at("findings"),
              .notes = json.at("notes"),
              .resolved = json.at("resolved")};
  own.metrics.reserve(json.at("metrics").size());
  std::ranges::transform(json.at("metrics"), std::back_inserter(own.metrics), unpack_metric);
  if (!json.at("size").is_null()) {
    own.size = unpack_sizing(json.at("size"));
  }
  for (const Json& file : json.at("inputs")) {
    own.inputs.push_back({file.at(0), file.at(1)});
  }
  for (const Json& box : json.at("boxes")) {
    own.diagram.boxes.push_back({box.at(0), box.at(1)});
  }
  for (const Json& arrow : json.at("arrows")) {
    const Diagram::Arrow& added =
        own.diagram.arrows.emplace_back(Diagram::Arrow{arrow.at(0), arrow.at(1), arrow.at(2)});
    require(std::max(added.from, added.to) < own.diagram.boxes.size());
  }
  for (const Json& sample : json.at("history")) {
    own.history.push_back({sample.at(0), sample.at(1), sample.at(2), sample.at(3)});
  }
  std::ranges::transform(json.value("halves", Json::array()), std::back_inserter(own.halves), optional_of);
  require(own.halves.empty() || own.halves.size() == 2);
  return own;
}

/// The header of a whole file, whose second line is then in `body`.
std::optional<PointHeader> open(const std::filesystem::path& path, const std::string& hash,
                                std::string& body) {
  body = read_bytes(path.string()).value_or("");
  const std::size_t end = body.find('\n');
  const Json header = Json::parse(body.substr(0, end), nullptr, false);
  body.erase(0, end + 1);
  return unless_malformed([&]() -> std::optional<PointHeader> {
    require_known_format(header.at("format"), path);
    if (header.at("hash") != hash || header.at("sha256") != sha256(body)) {
      return std::nullopt;
    }
    return PointHeader{from_word<Status>(header.at("status"), statuses), header.at("exact_checks"),
                       header.at("scenario_sha256")};
  });
}

}  // namespace

void require_known_format(int format, const std::filesystem::path& path) {
  if (format > stored_format) {
    throw InputError(
        {{path.string()},
         fmt::format("the file has format {}, and this version reads up to {}", format, stored_format),
         "use the later version of queuegrid that wrote it"});
  }
}

void PointStore::make() const {
  make_folder(folder_);
  const OutputFile trial(path_of("trial"), "--out");
}

std::optional<PointHeader> PointStore::header(const std::string& hash) const {
  std::string body;
  return open(path_of(hash), hash, body);
}

std::optional<Outcome> PointStore::read(const std::string& hash) const {
  std::string body;
  const auto header = open(path_of(hash), hash, body);
  return unless_malformed(
      [&] { return header ? std::optional(unpack(Json::parse(body), header->status)) : std::nullopt; });
}

std::string PointStore::write(std::string hash, const Outcome& outcome,
                              const std::string& scenario_sha256) const {
  const std::string body = pack(outcome).dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
  hash = hash.empty() ? sha256(body).substr(0, 32) : hash;
  const Json header{{"format", stored_format},
                    {"hash", hash},
                    {"version", program_version()},
                    {"status", to_word(outcome.status, statuses)},
                    {"exact_checks", count_exact_checks(outcome)},
                    {"scenario_sha256", scenario_sha256},
                    {"sha256", sha256(body)}};
  write_file(path_of(hash), header.dump() + '\n' + body, false);
  return hash;
}

void PointStore::tidy() const {
  // Writing takes a moment, so a draft of this age has no writer. Its time is from the file server's clock,
  // which may differ from ours, so touching the folder tells the time.
  std::error_code ignored;
  utime(folder_.c_str(), nullptr);
  const auto now = last_write_time(folder_, ignored);
  if (ignored) {
    return;
  }
  const auto old = now - std::chrono::minutes(10);
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    if (entry.path().extension() == ".part" && entry.last_write_time(ignored) < old) {
      std::filesystem::remove(entry.path(), ignored);
    }
  }
}

}  // namespace queuegrid
