#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "model/base/text.hpp"
#include "validation/output/output.hpp"
#include "validation/results/text_grid.hpp"
#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

enum Column : std::uint8_t { metric_name, simulated, predicted, error, verdict, method, column_count };

/// The rows of one outcome, and what must be said below them.
class Table {
 public:
  Table(const Outcome& outcome, bool all) : outcome_(outcome) {
    rows_.push_back({"metric", "simulated (95%)", "predicted", "error", "verdict", "formula"});
    for (const MetricOutcome& metric : outcome.metrics) {
      if (all || metric.main || metric.is_contradicted()) {
        add(metric, all);
      } else {
        ++hidden_;
      }
    }
  }

  [[nodiscard]] std::string text() const {
    return heading() + (outcome_.size ? "\n" + findings() : "") +
           (rows_.size() > 1 ? "\n" + to_grid(rows_, "lrrrll") : "") + footer();
  }

 private:
  void add(const MetricOutcome& metric, bool all) {
    const ValueText values = text_for(metric);
    TextRow row(column_count);
    row[metric_name] = metric.metric.name;
    if (metric.simulated) {
      const bool rough = metric.simulated->trust != Trust::firm && metric.simulated->half_width;
      row[simulated] = (rough ? "~ " : "") + values.estimate(*metric.simulated);
      has_rough_ |= rough;
    }
    for (const Check& check : metric.checks) {
      const Prediction& prediction = check.prediction;
      if (prediction.misprint && !all) {
        continue;
      }
      const char* no_value = prediction.calls_unstable ? "unstable" : "infinite";
      row[predicted] =
          range_mark(prediction) + (prediction.value ? values.plain(*prediction.value) : no_value);
      has_outside_range_ |= prediction.outside_range;
      row[error] = check.relative_error ? percent_text(*check.relative_error) : "";
      row[verdict] = check.verdict ? name_of(*check.verdict) : "";
      row[method] = label_of(prediction);
      if (check.verdict) {
        ++verdicts_[*check.verdict];
      }
      add_notes(prediction);
      rows_.push_back(std::exchange(row, TextRow(column_count)));
    }
    if (!row[metric_name].empty() && metric.simulated) {
      rows_.push_back(row);
    }
  }

  /// Each clause once, however many predictions have it.
  void add_notes(const Prediction& prediction) {
    for (std::size_t start = 0, end = 0; start < prediction.note.size(); start = end + 2) {
      end = std::min(prediction.note.find("; ", start), prediction.note.size());
      const std::string note =
          fmt::format("{}: {}.", prediction.method, prediction.note.substr(start, end - start));
      if (std::ranges::find(notes_, note) == notes_.end()) {
        notes_.push_back(note);
      }
    }
  }

  [[nodiscard]] std::string heading() const {
    const std::string name = printable(outcome_.scenario);
    std::string text =
        outcome_.title.empty() ? name + "\n" : fmt::format("{} ({})\n", printable(outcome_.title), name);
    if (outcome_.simulated) {
      text += fmt::format("{} {} in {} replication{}, engine {}, seed {}\n", count_text(outcome_.jobs),
                          outcome_.counted, outcome_.replications, outcome_.replications == 1 ? "" : "s",
                          outcome_.engine, outcome_.seed);
    }
    return text;
  }

  [[nodiscard]] std::string findings() const {
    std::string text;
    for (const std::string& finding : outcome_.findings) {
      text += printable(finding) + '\n';
    }
    return text;
  }

  [[nodiscard]] std::string footer() const {
    std::string text = outcome_.size || outcome_.findings.empty() ? "" : findings() + '\n';
    if (!verdicts_.empty()) {
      std::vector<std::string> counts;
      counts.reserve(verdicts_.size());
      for (const auto& [kind, count] : verdicts_) {
        counts.push_back(fmt::format("{} {}", name_of(kind), count));
      }
      text += fmt::format("Verdicts at a tolerance of {:g}%: {}.\n", 100 * outcome_.tolerance, join(counts));
    }
    if (verdicts_.contains(Verdict::contradicted)) {
      text +=
          "An exact formula is contradicted. That is a bug in queuegrid: trust neither value, and report "
          "it.\n";
    } else if (verdicts_.contains(Verdict::inconclusive)) {
      text += "A longer run, such as with a smaller --precision, may decide the inconclusive ones.\n";
    }
    if (has_rough_) {
      text += "~ marks a rough interval, from too few independent observations to be sure of its 95%.\n";
    }
    if (has_outside_range_) {
      text += std::string(outside_range_legend) + '\n';
    }
    for (const auto* notes : {&outcome_.notes, &notes_}) {
      for (const std::string& note : *notes) {
        text += "Note: " + printable(note) + '\n';
      }
    }
    if (hidden_ > 0) {
      text += fmt::format("--all shows {} more metrics.\n", count_text(hidden_));
    }
    return text.empty() ? text : '\n' + text;
  }

  const Outcome& outcome_;
  std::vector<TextRow> rows_;
  std::vector<std::string> notes_;
  std::map<Verdict, std::size_t> verdicts_;
  std::size_t hidden_ = 0;
  bool has_rough_ = false;
  bool has_outside_range_ = false;
};

}  // namespace

std::string to_table(const std::vector<Outcome>& outcomes, bool all) {
  std::string text;
  for (const Outcome& outcome : outcomes) {
    text += text.empty() ? "" : "\n";
    if (outcome.status == Status::ok) {
      text += Table(outcome, all).text();
    } else if (outcomes.size() > 1) {
      text +=
          fmt::format("{}: {}\n  {}\n", printable(outcome.scenario), name_of(outcome.status), outcome.reason);
    }
  }
  return text;
}

}  // namespace queuegrid
