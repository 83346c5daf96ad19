#pragma once

// What a CSV column's header says beside its name, such as the unit in "Work (ms)".
//
// The readers of tables and traces take a column's unit from here. It also finds a header that was written as
// a comment.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "model/base/units.hpp"

namespace queuegrid {

/// A header is looked for down to this line.
inline constexpr std::size_t last_header_line = 100;

/// The unit that ends a header such as "Work (ms)", "rate_kbps" or "latencyMs". Text in brackets counts even
/// if it is no known unit, and so does a factor before the unit, so that reading the column then fails. Empty
/// if there is none.
[[nodiscard]] std::string unit_in_header(std::string_view header, Dimension dimension);

/// A word anywhere in the header that looks like a unit of time other than seconds, also in some other
/// languages. Empty if there is none.
[[nodiscard]] std::string stray_time_unit(std::string_view header);

/// Whether it is a name such as "Hour", for a column that says when on its day a row was.
[[nodiscard]] bool names_time_of_day(std::string_view header);

/// Programs such as NumPy write the header as a comment. If the comment just above the first row of numbers
/// fits that row, and has a unit or one of the `names`, this removes its #.
void reveal_header(std::string& text, const std::vector<std::string>& names);

}  // namespace queuegrid
