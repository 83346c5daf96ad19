#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/clock.hpp"
#include "model/errors.hpp"
#include "model/units.hpp"

namespace queuegrid {

/// A column of values that are finite and not negative.
struct Column {
  std::string name;
  Dimension dimension = Dimension::number;
  bool required = true;         ///< otherwise the column may be absent and its cells empty
  std::string* text = nullptr;  ///< for a column of text: gets each row's cell, and the value is absent
  Clock* clock = nullptr;       ///< for a column that may also hold dates or times of day: gets which it does
};

/// One row's values in base units, in the order of the columns asked for.
using TableRow = std::span<const std::optional<double>>;

/// Reads named columns from a CSV file as people save it: separated by commas, semicolons, tabs or bars,
/// with decimal points or commas, quoted cells, empty rows, lines above the header, headers in any case and
/// order, and a unit in the header ("work (ms)") or the cell. A lone column is taken under any name or none.
/// Returns the headers of the columns that were not asked for.
std::vector<std::string> read_table(const std::filesystem::path& path, const Location& named_at,
                                    const std::vector<Column>& columns,
                                    const std::function<void(TableRow)>& take_row);

/// The note on those.
[[nodiscard]] std::string unused_columns(const std::string& file, const std::vector<std::string>& headers);

}  // namespace queuegrid
