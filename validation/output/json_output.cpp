#include <nlohmann/json.hpp>

#include "validation/output/json_values.hpp"
#include "validation/output/output.hpp"

namespace queuegrid {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

Json check_to_json(const Check& check) {
  const Prediction& prediction = check.prediction;
  Json json{{"method", prediction.method},
            {"kind", name_of(prediction.kind)},
            {"value", or_null<Json>(prediction.value)}};
  if (check.verdict) {
    json["relative_error"] = or_null<Json>(check.relative_error);
    json["verdict"] = name_of(*check.verdict);
  }
  if (prediction.outside_range) {
    json["outside_range"] = true;
  }
  if (!prediction.note.empty()) {
    json["note"] = prediction.note;
  }
  return json;
}

Json metric_to_json(const MetricOutcome& metric, bool analyzed) {
  Json json{{"unit", traits_of(metric.metric.quantity).unit}};
  if (const auto& simulated = metric.simulated) {
    json["simulated"] = {{"value", simulated->value}, {"half_width", or_null<Json>(simulated->half_width)}};
    if (simulated->trust != Trust::firm) {
      json["simulated"]["rough"] = true;
    }
  }
  if (analyzed) {
    json["predictions"] = Json::array();
    for (const Check& check : metric.checks) {
      json["predictions"].push_back(check_to_json(check));
    }
  }
  return json;
}

}  // namespace

std::string to_json(const std::vector<Outcome>& outcomes) {
  std::string lines;
  for (const Outcome& outcome : outcomes) {
    Json json{
        {"format", format_version}, {"scenario", outcome.scenario}, {"status", name_of(outcome.status)}};
    if (outcome.status != Status::ok) {
      json["reason"] = outcome.reason;
    }
    if (!outcome.title.empty()) {
      json["title"] = outcome.title;
    }
    if (outcome.simulated) {
      json["engine"] = outcome.engine;
      json["seed"] = outcome.seed;
      json["jobs"] = outcome.jobs;
    }
    if (const auto& size = outcome.size) {
      const bool whole = size->unit == "1";
      const auto number = [whole](double value) {
        return whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
      };
      json["size"] = {{"key", size->key},
                      {"value", size->value ? number(*size->value) : Json()},
                      {"decided_by", size->decided_by}};
      if (!size->value) {
        json["size"]["best"] = number(size->shown);
      }
    }
    for (const std::optional<double>& half : outcome.halves) {
      json["halves"].push_back(or_null<Json>(half));
    }
    json["notes"] = all_notes(outcome);
    // The names are unique; adding them by key would search all earlier ones.
    Json::object_t metrics;
    metrics.reserve(outcome.metrics.size());
    for (const MetricOutcome& metric : outcome.metrics) {
      metrics.emplace_back(metric.metric.name, metric_to_json(metric, outcome.analyzed));
    }
    json["metrics"] = std::move(metrics);
    lines += json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
  }
  return lines;
}

}  // namespace queuegrid
