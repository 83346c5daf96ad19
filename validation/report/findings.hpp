#pragma once

// The sentences in which a report sums up its results.
//
// A Finding is a short lead, a text, and a tone that says whether the news is good. Some answer a campaign's
// [[claim]] tables, each of which names a formula whose errors are to be summed up. The HTML report and the
// terminal's summary both show them.

#include <string>
#include <vector>

#include "validation/report/result_set.hpp"
#include "validation/results/text_grid.hpp"

namespace queuegrid {

enum class Tone : std::uint8_t { good, open, differs, bad };

struct Finding {
  Tone tone = Tone::open;
  std::string lead;  ///< a few words
  std::string text;
};

/// Such as "Holds".
[[nodiscard]] const char* lead_of(Tone tone);

/// Its errors for each value of its `by`. The first row is the heading.
[[nodiscard]] std::vector<TextRow> claim_table(const ClaimSpec& claim, const Entries& entries);

/// A finding for each claim and conclusion of the sections, or only for their headlines.
[[nodiscard]] std::vector<Finding> claims_of(const std::vector<const Entries*>& sections, bool headlines);

/// How often a size from a fitted chain misses its target. Empty if there is no such size.
[[nodiscard]] std::vector<Finding> missed_targets(const Entries& entries);

/// What a reader should see first, apart from the studies' own headlines.
[[nodiscard]] std::vector<Finding> opening(const ResultSet& result_set);

}  // namespace queuegrid
