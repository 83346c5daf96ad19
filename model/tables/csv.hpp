#pragma once

// Splits CSV text into rows and cells, and reads the cells as numbers.
//
// This is the layer below table.hpp: the caller already knows the separator and the header line. A number may
// have a decimal point or a decimal comma, so CellReader watches the whole file and refuses one in which a
// mark could also separate thousands.

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "model/base/errors.hpp"
#include "model/base/units.hpp"

namespace queuegrid {

using Cells = std::vector<std::string>;

/// Hands each row that is not empty or a comment to `take`, trimmed and with its line, until `take` returns
/// false. The separator ' ' stands for any run of blanks. Returns the line of an unclosed quote, or 0.
std::size_t split_rows(std::string_view text, char separator,
                       const std::function<bool(const Cells&, std::size_t)>& take);

/// The first of them below that line; empty if there is none.
[[nodiscard]] Cells first_row(std::string_view text, char separator, std::size_t below_line = 0);

/// Hands over the rows below `header_line`. Refuses a row with more than `width` cells, an unclosed quote,
/// and a file without rows.
void for_each_row(std::string_view text, const std::string& file, char separator, std::size_t header_line,
                  std::size_t width, const std::function<void(const Cells&, const Location&)>& take);

/// People align columns with runs of tabs. If the rows differ in their cells but each fills as many as the
/// header does, this makes every run one tab. Returns whether it did.
bool close_up_tabs(std::string& text, std::size_t header_line);

/// With a comma or a point as its decimal mark.
[[nodiscard]] std::optional<double> parse_cell(std::string cell, Dimension dimension = Dimension::number);

/// Reads cells as values that are finite and not negative, and makes sure that a file's commas and points
/// have only one reading.
class CellReader {
 public:
  CellReader(char separator, std::size_t width) : separator_(separator), width_(width) {}

  /// `unit` applies if the cell has none of its own. `name` is for messages.
  double read(const std::string& cell, const std::string& name, Dimension dimension, const std::string& unit,
              const Location& where);
  /// The same for a length of time, which may also be written as 1:02:03.
  double read_length(const std::string& cell, const std::string& name, Dimension dimension,
                     const std::string& unit, const Location& where);
  /// Call after the last cell.
  void check_marks() const;

 private:
  struct Sighting {
    std::string cell;
    std::string column;
    Location where;
    bool surely_decimal = false;
  };

  void note_marks(const std::string& cell, const std::string& name, const Location& where);

  char separator_;
  std::size_t width_;
  std::set<std::string> with_hundreds_;  ///< the columns that have a whole number of three digits
  std::optional<Sighting> comma_;
  std::optional<Sighting> point_;
};

}  // namespace queuegrid
