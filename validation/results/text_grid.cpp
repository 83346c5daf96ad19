#include "validation/results/text_grid.hpp"

#include <algorithm>

#include "model/base/text.hpp"

namespace queuegrid {

std::string to_grid(const std::vector<TextRow>& rows, std::string_view alignments) {
  std::vector<std::size_t> widths(alignments.size());
  for (std::size_t column = 0; column < widths.size(); ++column) {
    for (std::size_t row = 1; row < rows.size(); ++row) {
      if (const std::string& cell = rows[row].at(column); !cell.empty()) {
        widths[column] = std::max({widths[column], count_letters(cell), count_letters(rows[0].at(column))});
      }
    }
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < widths.size(); ++column) {
      if (widths[column] > 0) {
        const std::string padding(widths[column] - count_letters(row[column]), ' ');
        line += alignments[column] == 'r' ? padding + row[column] : row[column] + padding;
        line += "  ";
      }
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1).append("\n");
  }
  return text;
}

}  // namespace queuegrid
