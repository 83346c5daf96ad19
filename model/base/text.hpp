#pragma once

// Small string helpers for reading input, wording messages and showing users' text safely.

#include <string>
#include <string_view>
#include <vector>

namespace queuegrid {

/// Without leading and trailing white space, no-break spaces included.
[[nodiscard]] std::string_view trim(std::string_view text);

/// With ASCII letters in lower case, whatever the locale.
[[nodiscard]] std::string lower_case(std::string_view text);

/// With control characters as \xNN, so that users' text cannot command a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// "a, b, c", cut short with a count of the rest when the list is long.
[[nodiscard]] std::string join(const std::vector<std::string>& words);

/// The fix for an unknown word: the nearest known one if any is near, otherwise the choices.
[[nodiscard]] std::string suggest(std::string_view word, const std::vector<std::string>& known);

/// A CSV cell that a spreadsheet shows as text and never evaluates.
[[nodiscard]] std::string csv_text(std::string_view text);

/// Of UTF-8 text.
[[nodiscard]] std::size_t count_letters(std::string_view text);

}  // namespace queuegrid
