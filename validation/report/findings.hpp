#pragma once

// Sentences and tables made from the results.

#include <string>
#include <vector>

#include "validation/report/book.hpp"
#include "validation/text_grid.hpp"

namespace queuegrid {

enum class Tone : std::uint8_t { good, open, differs, bad };

struct Finding {
  Tone tone = Tone::open;
  std::string lead;  ///< a few words
  std::string text;
};

/// What did not run, whether any exact formula is contradicted, and with `by_method` how each other formula
/// did.
[[nodiscard]] std::vector<Finding> sum_up(const std::vector<const Entries*>& sections, bool by_method);

/// How the claim's formula did at the points that it names.
[[nodiscard]] Finding judge_claim(const ClaimSpec& claim, const Entries& entries);

/// Its errors for each value of its `by`. The first row is the heading, as in the tables below.
[[nodiscard]] std::vector<TextRow> claim_table(const ClaimSpec& claim, const Entries& entries);

/// The conclusive errors beyond the tolerance, largest first, each formula and metric once.
[[nodiscard]] std::vector<TextRow> largest_errors(const std::vector<const Entries*>& sections,
                                                  std::size_t most);

/// A row for each metric and prediction of these points. No `metrics` stands for the main ones.
[[nodiscard]] std::vector<TextRow> results_table(const std::vector<const Entry*>& entries,
                                                 const std::vector<std::string>& metrics);

/// The points that are not ok, and why.
[[nodiscard]] std::vector<TextRow> status_table(const Entries& entries, std::size_t most);

/// The metrics that a campaign is most likely about.
[[nodiscard]] std::vector<std::string> leading_metrics(const Entries& entries, std::size_t most);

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

}  // namespace queuegrid
