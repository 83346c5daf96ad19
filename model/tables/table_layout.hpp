#pragma once

// Finds where the columns of a CSV file are: its separator, its header line and the units named there.
//
// It looks for a line that names all the required columns. table.cpp then reads the rows below that line by
// the TableLayout.

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/tables/table.hpp"

namespace queuegrid {

struct TableLayout {
  /// Where a column is, and the unit that its header names.
  struct Found {
    std::optional<std::size_t> index;
    std::string unit;
    std::string header;
  };

  char separator = ',';
  std::size_t header_line = 0;  ///< 0 if there is none
  std::size_t width = 0;
  std::vector<Found> columns;                 ///< in the order asked for
  std::map<std::size_t, std::string> others;  ///< the headers of the rest, by index
};

/// Nothing if no line names all the columns that are required.
[[nodiscard]] std::optional<TableLayout> find_named_layout(std::string_view text, const std::string& file,
                                                           const std::vector<Column>& columns);

/// That, or else a lone column under any name or none. Refuses any other file.
[[nodiscard]] TableLayout find_layout(std::string_view text, const std::string& file,
                                      const std::vector<Column>& columns);

}  // namespace queuegrid
