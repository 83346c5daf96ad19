#pragma once

// Formats a command's outcomes as a table for people, as JSON or as CSV.
//
// Each function returns or appends text, which the caller prints or stores. docs/results.md describes the
// three forms.

#include <string>
#include <vector>

#include "validation/results/outcome.hpp"

namespace queuegrid {

/// One JSON object a line, one line an input.
[[nodiscard]] std::string to_json(const std::vector<Outcome>& outcomes);

/// A header, then a row for each input, metric and prediction.
[[nodiscard]] std::string to_csv(const std::vector<Outcome>& outcomes);

/// The columns from `status` on, and the outcome's rows with `start` before each.
inline constexpr std::string_view csv_columns =
    "status,reason,metric,unit,simulated,half_width,method,kind,predicted,relative_error,verdict\n";
void append_csv_rows(std::string& text, std::string_view start, const Outcome& outcome);

/// For people. Shows the main metrics, or with `all` every one.
[[nodiscard]] std::string to_table(const std::vector<Outcome>& outcomes, bool all);

/// What a CSV has no column for: the outcome's notes, and which approximations are outside their range.
[[nodiscard]] std::vector<std::string> notes_for_csv(const Outcome& outcome);

}  // namespace queuegrid
