#pragma once

// Reads named columns of numbers from a CSV file, as spreadsheets and scripts save it.
//
// The caller lists the Columns that it wants, and gets each row's values in base units through a callback.
// The separator, header line, units and dates are worked out from the file. Job lists, samples and prices are
// read this way; docs/input-files.md says what is accepted.

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/base/errors.hpp"
#include "model/base/units.hpp"
#include "model/tables/clock.hpp"

namespace queuegrid {

/// A column of values that are finite and not negative.
struct Column {
  std::string name;
  Dimension dimension = Dimension::number;
  bool required = true;         ///< otherwise the column may be absent and its cells empty
  std::string* text = nullptr;  ///< for a column of text: gets each row's cell, and the value is absent
  Clock* clock = nullptr;       ///< for a column that may also hold dates or times of day: gets which it does
  bool is_price = false;        ///< for an hour; its header and cells may name the currency
};

/// One row's values in base units, in the order of the columns asked for.
using TableRow = std::span<const std::optional<double>>;

/// What a file had in one of the columns asked for.
struct ColumnSummary {
  bool is_present = false;
  bool has_colons = false;    ///< in a length of time, such as 1:02:03
  bool lacks_zones = false;   ///< after its dates
  std::string doubtful_zone;  ///< the name of a time zone whose offset is not sure
};

struct TableSummary {
  std::vector<ColumnSummary> columns;
  std::vector<std::string> notes;  ///< on the columns that were not used, and what could be meant another way
};

/// A CSV file as people save it: separated by commas, semicolons, tabs or bars, with decimal points or
/// commas, quoted cells, empty rows, lines above the header, headers in any case and order, and a unit in the
/// header ("work (ms)") or the cell.
class TableFile {
 public:
  /// A comment that has one of the `names` may be the header.
  TableFile(const Reference& file, const std::vector<std::string>& names);

  /// Whether a header names the column.
  [[nodiscard]] bool names(const Column& column) const;

  /// Whether its last line is a date.
  [[nodiscard]] bool ends_in_date() const;

  /// A lone column is taken under any name or none.
  TableSummary read(const std::vector<Column>& columns, const std::function<void(TableRow)>& take_row);

 private:
  std::string file_;
  std::string text_;
};

/// Opens such a file, and reads those columns.
TableSummary read_table(const std::filesystem::path& path, const Location& named_at,
                        const std::vector<Column>& columns, const std::function<void(TableRow)>& take_row);

}  // namespace queuegrid
