#include <fmt/compile.h>

#include <iterator>
#include <set>

#include "model/base/text.hpp"
#include "validation/output/output.hpp"

namespace queuegrid {
namespace {

void append_cell(std::string& text, const std::optional<double>& value) {
  if (value) {
    fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), *value);
  }
  text += ',';
}

}  // namespace

void append_csv_rows(std::string& text, std::string_view start, const Outcome& outcome) {
  std::string reason = outcome.reason;
  std::erase(reason, '\n');
  const std::string input = fmt::format("{},{},{},", start, name_of(outcome.status), csv_text(reason));
  if (outcome.metrics.empty() && !outcome.size) {
    text += input + ",,,,,,,,\n";
  }
  if (const auto& size = outcome.size) {
    text += fmt::format("{}{},{},,,size,{},", input, csv_text(size->key), size->unit, size->decided_by);
    append_cell(text, size->value);
    text += ",\n";
  }
  std::string row;
  for (const MetricOutcome& metric : outcome.metrics) {
    const auto& simulated = metric.simulated;
    row.assign(input)
        .append(csv_text(metric.metric.name))
        .append(",")
        .append(traits_of(metric.metric.quantity).unit)
        .append(",");
    append_cell(row, simulated ? std::optional(simulated->value) : std::nullopt);
    append_cell(row, simulated ? simulated->half_width : std::nullopt);
    if (metric.checks.empty()) {
      text.append(row).append(",,,,\n");
    }
    for (const Check& check : metric.checks) {
      text.append(row)
          .append(check.prediction.method)
          .append(",")
          .append(name_of(check.prediction.kind))
          .append(",");
      append_cell(text, check.prediction.value);
      append_cell(text, check.relative_error);
      text.append(check.verdict ? name_of(*check.verdict) : "").append("\n");
    }
  }
}

std::vector<std::string> notes_for_csv(const Outcome& outcome) {
  std::vector<std::string> notes = all_notes(outcome);
  std::set<std::pair<std::string, std::string>> said;
  for (const MetricOutcome& metric : outcome.metrics) {
    for (const Check& check : metric.checks) {
      if (const Prediction& own = check.prediction;
          own.outside_range && said.emplace(own.method, own.note).second) {
        notes.push_back(
            fmt::format("{} may be far off, as for {}: {}.", own.method, metric.metric.name, own.note));
      }
    }
  }
  return notes;
}

std::string to_csv(const std::vector<Outcome>& outcomes) {
  std::string text = "scenario," + std::string(csv_columns);
  for (const Outcome& outcome : outcomes) {
    append_csv_rows(text, csv_text(outcome.scenario), outcome);
  }
  return text;
}

}  // namespace queuegrid
