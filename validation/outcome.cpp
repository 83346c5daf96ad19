#include "validation/outcome.hpp"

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

int exit_status(const std::vector<Outcome>& outcomes) {
  int status = 0;
  for (const Outcome& outcome : outcomes) {
    if (outcome.status == Status::failed) {
      return 3;
    }
    if (outcome.status == Status::refused || (outcome.status == Status::unstable && outcomes.size() == 1)) {
      status = 2;
    }
    for (const MetricOutcome& metric : outcome.metrics) {
      if (std::ranges::find(metric.checks, Verdict::contradicted, &Check::verdict) != metric.checks.end()) {
        status = std::max(status, 1);
      }
    }
  }
  return status;
}

}  // namespace queuegrid
