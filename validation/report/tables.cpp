#include "validation/report/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

/// The columns from the metric on. `check` may be null.
TextRow cells_of(const MetricOutcome& metric, const Check* check) {
  const ValueText values = text_for(metric);
  TextRow row{metric.metric.name, "", "", "", "", ""};
  if (const auto& simulated = metric.simulated) {
    row[1] = (simulated->trust == Trust::firm ? "" : "~ ") + values.estimate(*simulated);
  }
  if (check != nullptr) {
    row[2] = label_of(check->prediction);
    row[3] = range_mark(check->prediction) +
             (check->prediction.value ? values.plain(*check->prediction.value) : "no value");
    row[4] = check->relative_error ? percent_text(*check->relative_error) : "";
    row[5] = check->verdict ? name_of(*check->verdict) : "";
  }
  return row;
}

TextRow with_label(const std::string& label, TextRow row) {
  row.insert(row.begin(), label);
  return row;
}

TextRow results_heading() {
  return {"system", "metric", "simulated (95%)", "formula", "predicted", "error", "verdict"};
}

}  // namespace

std::vector<TextRow> largest_errors(const std::vector<const Entries*>& sections, std::size_t most) {
  struct Case {
    double size = -1;
    const Entry* entry = nullptr;
    const MetricOutcome* metric = nullptr;
    const Check* check = nullptr;
  };
  std::map<std::pair<std::string, Quantity>, Case> worst;
  for_each_check(sections, [&](const Entry& entry, const MetricOutcome& metric, const Check& check) {
    if (check.verdict == Verdict::differs || check.verdict == Verdict::contradicted) {
      Case& known = worst[{check.prediction.method, metric.metric.quantity}];
      const double size =
          check.verdict == Verdict::contradicted ? never : std::abs(check.relative_error.value_or(1));
      known = size > known.size ? Case{size, &entry, &metric, &check} : known;
    }
  });
  std::vector<Case> cases;
  cases.reserve(worst.size());
  for (const auto& [key, own] : worst) {
    cases.push_back(own);
  }
  std::ranges::stable_sort(cases, std::greater(), &Case::size);
  cases.resize(std::min(most, cases.size()));
  std::vector<TextRow> rows{results_heading()};
  for (const Case& own : cases) {
    rows.push_back(with_label(own.entry->label, cells_of(*own.metric, own.check)));
  }
  return rows;
}

std::vector<TextRow> results_table(const std::vector<const Entry*>& entries,
                                   const std::vector<std::string>& metrics) {
  std::vector<TextRow> rows{results_heading()};
  for (const Entry* entry : entries) {
    std::string label = entries.size() > 1 ? entry->label : "";
    for (const MetricOutcome& metric : entry->outcome.metrics) {
      if (metrics.empty() ? !metric.main : std::ranges::count(metrics, metric.metric.name) == 0) {
        continue;
      }
      const std::size_t first = rows.size();
      for (const Check& check : metric.checks) {
        if (!check.prediction.misprint || !metrics.empty()) {
          rows.push_back(with_label(std::exchange(label, ""), cells_of(metric, &check)));
        }
      }
      if (rows.size() == first) {
        rows.push_back(with_label(std::exchange(label, ""), cells_of(metric, nullptr)));
      }
      for (std::size_t row = first + 1; row < rows.size(); ++row) {
        rows[row][1] = rows[row][2] = "";
      }
    }
  }
  return rows;
}

std::vector<TextRow> status_table(const Entries& entries, std::size_t most) {
  std::vector<TextRow> rows{{"system", "status", "reason"}};
  for (const Status status : {Status::failed, Status::refused, Status::unstable}) {
    for (const Entry& entry : entries) {
      if (entry.outcome.status == status && rows.size() <= most) {
        rows.push_back({entry.label, std::string(name_of(status)), entry.outcome.reason});
      }
    }
  }
  return rows;
}

std::vector<TextRow> sizes_table(const std::vector<const Entry*>& entries) {
  std::vector<TextRow> rows{{"system", "least size", "decided by"}};
  for (const Entry* entry : entries) {
    if (const auto& size = entry->outcome.size) {
      const std::string value =
          size->unit == "1" ? fmt::format("{:.0f}", size->shown) : size_text(size->unit, size->shown);
      rows.push_back({entry->label, size->value ? value : "none", size->decided_by});
      rows[0][1] = size->key;
    }
  }
  return rows;
}

std::vector<std::string> leading_metrics(const Entries& entries, std::size_t most) {
  using enum Quantity;
  const auto first =
      std::ranges::find(entries, Status::ok, [](const Entry& entry) { return entry.outcome.status; });
  std::vector<std::string> names;
  if (first == entries.end()) {
    return names;
  }
  const std::vector<Quantity> order{effective_capacity, response_time,     blocking, loss,
                                    deadline_miss,      response_time_p99, power,    utilization};
  for (const Quantity quantity : order) {
    std::size_t taken = 0;
    for (const MetricOutcome& metric : first->outcome.metrics) {
      const bool repeats =
          metric.metric.scope != Scope::source && quantity == response_time && !is_fluid(metric.metric);
      if (metric.main && metric.metric.quantity == quantity && !repeats && taken++ < 2 &&
          names.size() < most) {
        names.push_back(metric.metric.name);
      }
    }
  }
  return names;
}

}  // namespace queuegrid
