#include <fmt/core.h>

#include <algorithm>

#include "model/text.hpp"
#include "validation/output.hpp"

namespace queuegrid {
namespace {

std::string cell(const std::optional<double>& value) {
  return value ? fmt::format("{}", *value) : "";
}

}  // namespace

std::string to_csv(const std::vector<Outcome>& outcomes) {
  std::string text =
      "scenario,status,reason,metric,unit,simulated,half_width,method,kind,predicted,relative_error,"
      "verdict\n";
  for (const Outcome& outcome : outcomes) {
    std::string reason = outcome.reason;
    std::erase(reason, '\n');
    const std::string input =
        fmt::format("{},{},{}", csv_text(outcome.scenario), name_of(outcome.status), csv_text(reason));
    if (outcome.metrics.empty()) {
      text += input + ",,,,,,,,,\n";
    }
    for (const MetricOutcome& metric : outcome.metrics) {
      const auto& simulated = metric.simulated;
      const std::string start = fmt::format(
          "{},{},{},{},{}", input, csv_text(metric.metric.name), traits_of(metric.metric.quantity).unit,
          simulated ? cell(simulated->value) : "", simulated ? cell(simulated->half_width) : "");
      if (metric.checks.empty()) {
        text += start + ",,,,,\n";
      }
      for (const Check& check : metric.checks) {
        text += fmt::format("{},{},{},{},{},{}\n", start, check.prediction.method,
                            name_of(check.prediction.kind), cell(check.prediction.value),
                            cell(check.relative_error), check.verdict ? name_of(*check.verdict) : "");
      }
    }
  }
  return text;
}

}  // namespace queuegrid
