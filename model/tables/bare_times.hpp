#pragma once

// Notices when a column of times without a unit may not be in seconds.
//
// A time without a unit is read as seconds. If another header, or a line above the table, names a unit such
// as milliseconds, the readers use these functions to say so in a note.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace queuegrid {

/// Whether the cell is a bare number whose unit matters. 0 is none, and neither is a Unix time.
[[nodiscard]] bool could_lack_unit(const std::string& cell);

/// One of the `headers`, or a word above the line `header_line` of the text, that names a unit of time other
/// than seconds. Empty if there is none.
[[nodiscard]] std::string sign_of_small_unit(const std::vector<std::string>& headers, std::string_view text,
                                             std::size_t header_line);

/// How the column was read in spite of that sign, and how to choose. It is a clause for a note.
[[nodiscard]] std::string on_bare_times(const std::string& column, const std::string& sign);

}  // namespace queuegrid
