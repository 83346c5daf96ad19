#pragma once

// The report's tables, made from the results as rows of text.
//
// The first row of each is its heading. Page::table() shows them as HTML, and to_grid() in a terminal.

#include <cstddef>
#include <string>
#include <vector>

#include "validation/report/result_set.hpp"
#include "validation/results/text_grid.hpp"

namespace queuegrid {

/// The conclusive errors beyond the tolerance, largest first, each formula and metric once.
[[nodiscard]] std::vector<TextRow> largest_errors(const std::vector<const Entries*>& sections,
                                                  std::size_t most);

/// A row for each metric and prediction of these points. No `metrics` stands for the main ones.
[[nodiscard]] std::vector<TextRow> results_table(const std::vector<const Entry*>& entries,
                                                 const std::vector<std::string>& metrics);

/// The points that are not ok, and why.
[[nodiscard]] std::vector<TextRow> status_table(const Entries& entries, std::size_t most);

/// The least size at each point that has one.
[[nodiscard]] std::vector<TextRow> sizes_table(const std::vector<const Entry*>& entries);

/// The metrics that a campaign is most likely about.
[[nodiscard]] std::vector<std::string> leading_metrics(const Entries& entries, std::size_t most);

}  // namespace queuegrid
