#pragma once

// Lays out rows of text as aligned columns for a terminal.

#include <string>
#include <string_view>
#include <vector>

namespace queuegrid {

using TextRow = std::vector<std::string>;

/// Lines up the rows, of which the first is the heading. `alignments` has an 'l' or 'r' for each column.
/// A column with nothing below its heading is left out.
[[nodiscard]] std::string to_grid(const std::vector<TextRow>& rows, std::string_view alignments);

}  // namespace queuegrid
