#pragma once

// The results of a folder, read back into memory for a report.
//
// A ResultSet has the manifest and, for each of its sections, an Entry for each point. read_result_set()
// loads them and gives them their verdicts. The report's figures, tables and findings select from them with
// the helpers here.

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "validation/results/outcome.hpp"
#include "validation/store/manifest.hpp"

namespace queuegrid {

/// A point with its verdicts, and only the metrics that a report shows.
struct Entry {
  const Section* section = nullptr;
  std::size_t index = 0;
  Outcome outcome;

  /// The value of a varied key. "folder" stands for that of its trace.
  [[nodiscard]] std::optional<std::string> value_of(const std::string& key) const;

  [[nodiscard]] bool matches(const Filter& filter) const;

  /// The keys in which it differs from other points of its section, or else its scenario.
  std::string label;
};

using Entries = std::vector<Entry>;

struct ResultSet {
  Manifest manifest;
  std::vector<Entries> sections;
  std::vector<InputFile> inputs;     ///< of all points, each once
  std::vector<std::string> missing;  ///< the points that have no whole result
  int exit_status = 0;
};

/// Reads the folder's points one at a time. `take` gets each, whole and with its verdicts, and may be empty.
/// A missing point is a failed one.
void read_result_set(const std::filesystem::path& results, ResultSet& result_set,
                     const std::function<void(const Entry&)>& take);

/// The indices of the section's keys that have more than one value.
[[nodiscard]] std::vector<std::size_t> varied_keys(const Section& section);

/// Whether a relative error of the check against the simulation is worth showing.
[[nodiscard]] inline bool is_shown(const Check& check) {
  return check.verdict && !check.prediction.misprint;
}

/// The method's check of the metric; null if it has none.
[[nodiscard]] const Check* find_check(const MetricOutcome& metric, std::string_view method);

/// The value that goes with a method's value of another metric: that method's, else the fitted chain's, else
/// the best. So both describe the same system.
[[nodiscard]] std::optional<double> value_beside(const MetricOutcome& metric, std::string_view method);

/// The relative error of one method against another, or with an empty `against`, against the simulation.
[[nodiscard]] std::optional<double> error_of(const MetricOutcome& metric, const Check& check,
                                             const std::string& against);

/// At most `most` of the items, evenly spread, with the first and the last.
template <class Item>
[[nodiscard]] std::vector<Item> thinned(const std::vector<Item>& items, std::size_t most) {
  if (items.size() <= most) {
    return items;
  }
  std::vector<Item> kept;
  kept.reserve(most);
  for (std::size_t index = 0; index < most; ++index) {
    kept.push_back(items[index * (items.size() - 1) / (most - 1)]);
  }
  return kept;
}

/// Those that have points: all, or those of one study, where "" is none.
[[nodiscard]] std::vector<const Entries*> sections_of(const ResultSet& result_set,
                                                      const std::optional<std::string>& study = std::nullopt);

/// The points that are ok.
[[nodiscard]] std::vector<const Entry*> finished(const Entries& entries);

/// Visits each check that is shown, with its entry and metric.
template <class Visit>
void for_each_check(const std::vector<const Entries*>& sections, Visit visit) {
  for (const Entries* entries : sections) {
    for (const Entry& entry : *entries) {
      for (const MetricOutcome& metric : entry.outcome.metrics) {
        for (const Check& check : metric.checks) {
          if (is_shown(check)) {
            visit(entry, metric, check);
          }
        }
      }
    }
  }
}

}  // namespace queuegrid
