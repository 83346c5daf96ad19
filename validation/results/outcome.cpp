#include "validation/results/outcome.hpp"

#include <algorithm>
#include <array>

namespace queuegrid {

std::vector<std::string> all_notes(const Outcome& outcome) {
  std::vector<std::string> notes = outcome.findings;
  notes.insert(notes.end(), outcome.notes.begin(), outcome.notes.end());
  return notes;
}

std::string_view name_of(Verdict verdict) {
  constexpr std::array names{"agrees", "differs", "inconclusive", "contradicted"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view name_of(Status status) {
  constexpr std::array names{"ok", "unstable", "refused", "failed"};
  return names.at(static_cast<std::size_t>(status));
}

std::string_view name_of(Kind kind) {
  constexpr std::array names{"exact", "approximation", "published"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string label_of(const Prediction& prediction) {
  return prediction.method + " (" + std::string(name_of(prediction.kind)) + ")";
}

bool MetricOutcome::is_contradicted() const {
  return std::ranges::find(checks, Verdict::contradicted, &Check::verdict) != checks.end();
}

const MetricOutcome* Outcome::find(std::string_view metric) const {
  const auto found =
      std::ranges::find_if(metrics, [&](const MetricOutcome& each) { return each.metric.name == metric; });
  return found != metrics.end() ? &*found : nullptr;
}

int exit_status_among_several(const Outcome& outcome) {
  if (outcome.status == Status::failed || outcome.status == Status::refused) {
    return outcome.status == Status::failed ? 3 : 2;
  }
  return std::ranges::any_of(outcome.metrics, &MetricOutcome::is_contradicted) ? 1 : 0;
}

int exit_status(const std::vector<Outcome>& outcomes) {
  int status = outcomes.size() == 1 && outcomes[0].status == Status::unstable ? 2 : 0;
  for (const Outcome& outcome : outcomes) {
    status = std::max(status, exit_status_among_several(outcome));
  }
  return status;
}

std::optional<double> best_value(const MetricOutcome& metric) {
  if (metric.simulated && (metric.checks.empty() || metric.checks[0].prediction.kind != Kind::exact)) {
    return metric.simulated->value;
  }
  return metric.checks.empty() ? std::nullopt : metric.checks[0].prediction.value;
}

}  // namespace queuegrid
