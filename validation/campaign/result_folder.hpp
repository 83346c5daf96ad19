#pragma once

// Writes the folder given by --out: the manifest, the stored results and the report.
//
// A command on scenarios or traces passes all its outcomes to store_outcomes(). A campaign stores its points
// as they end, and calls merge_results() afterwards. docs/stored-results.md says what the folder holds.

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "validation/report/result_set.hpp"

namespace queuegrid {

/// Stores the outcomes of a command on scenarios or traces, with results.json, results.csv and the report.
/// The manifest needs only its kind and command. A `summary` is about them all, and is no point.
void store_outcomes(const std::filesystem::path& results, Manifest manifest,
                    const std::vector<Outcome>& outcomes,
                    const std::optional<Outcome>& summary = std::nullopt);

/// Each may be empty.
struct MergeOutlets {
  std::function<void(std::string_view)> csv;     ///< gets results.csv, a piece at a time
  std::function<void(const Outcome&)> outcomes;  ///< gets each point's, whole
};

/// Writes the manifest of `result_set`, and from the points that it lists, the report and for campaigns
/// results.csv. One process at a time does so in a folder. The rest of `result_set` is filled in.
void merge_results(const std::filesystem::path& results, ResultSet& result_set,
                   const MergeOutlets& outlets = {});

}  // namespace queuegrid
