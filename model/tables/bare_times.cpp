#include "model/tables/bare_times.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/tables/clock.hpp"
#include "model/tables/csv.hpp"
#include "model/tables/header.hpp"

namespace queuegrid {

bool could_lack_unit(const std::string& cell) {
  const double number = parse_cell(cell).value_or(0);
  return number > 0 && number < first_unix_time;
}

std::string sign_of_small_unit(const std::vector<std::string>& headers, std::string_view text,
                               std::size_t header_line) {
  // Larger units are left out, since columns such as "day" and "min" hold no times.
  for (const std::string& header : headers) {
    if (convert(1, unit_in_header(header, Dimension::time), Dimension::time).value_or(1) < 1) {
      return header;
    }
  }
  for (std::size_t line = 1; line < std::min(header_line, last_header_line); ++line) {
    std::string words(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(text.size(), words.size() + 1));
    std::ranges::replace_if(
        words,
        [](char letter) { return std::string_view("#,;()[]\"").find(letter) != std::string_view::npos; },
        ' ');
    if (std::string word = stray_time_unit(words); !word.empty()) {
      return word;
    }
  }
  return "";
}

std::string on_bare_times(const std::string& column, const std::string& sign) {
  return fmt::format(
      "numbers without a unit in {0} were read as seconds, although the file also has \"{1}\": name the "
      "column "
      "{0}_ms for milliseconds, or {0}_s for seconds",
      column, sign.substr(0, 60));
}

}  // namespace queuegrid
