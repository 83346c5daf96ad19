#pragma once

// The three forms of a command's results. docs/results.md describes them.

#include <string>
#include <vector>

#include "validation/outcome.hpp"

namespace queuegrid {

/// One JSON object a line, one line an input.
[[nodiscard]] std::string to_json(const std::vector<Outcome>& outcomes);

/// A header, then a row for each input, metric and prediction.
[[nodiscard]] std::string to_csv(const std::vector<Outcome>& outcomes);

/// For people. Shows the main metrics, or with `all` every one.
[[nodiscard]] std::string to_table(const std::vector<Outcome>& outcomes, bool all);

}  // namespace queuegrid
