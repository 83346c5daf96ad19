#include "model/base/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

namespace queuegrid {
namespace {

/// The place of the last letter of the string that opens at `start`.
std::size_t end_of_string(std::string_view text, std::size_t start) {
  const char quote = text[start];
  const std::size_t quotes = text.substr(start, 3) == std::string(3, quote) ? 3 : 1;
  for (std::size_t place = start + quotes; place < text.size(); ++place) {
    if (text[place] == '\\' && quote == '"') {
      ++place;
    } else if (text[place] == quote) {
      // Up to two more quotes can end the contents of a long string.
      const std::size_t run = std::min(text.substr(place, 5).find_first_not_of(quote), std::size_t{5});
      if (quotes == 1 || run >= quotes) {
        return place + (quotes == 1 ? 0 : run - 1);
      }
    }
  }
  return text.size();
}

}  // namespace

void check_limit(std::size_t count, std::size_t limit, std::string_view whole, std::string_view what,
                 const Location& where) {
  if (count > limit) {
    throw InputError(
        {where, fmt::format("{} has more than {} {}", whole, limit, what), "use a part of it at a time"});
  }
}

void check_nesting(std::string_view text, const Location& file) {
  std::vector<std::size_t> opened{0};  // the depth just inside each open bracket
  std::size_t depth = 0;
  for (std::size_t place = 0; place < text.size(); ++place) {
    const char letter = text[place];
    if (letter == '"' || letter == '\'') {
      place = end_of_string(text, place);
    } else if (letter == '#') {
      place = std::min(text.find('\n', place), text.size()) - 1;
    } else if (letter == '[' || letter == '{') {
      opened.push_back(++depth);
    } else if ((letter == ']' || letter == '}') && opened.size() > 1) {
      opened.pop_back();
    } else if (letter == ',' || letter == '\n') {
      depth = opened.back();
    } else if (letter == '.') {  // each part of a dotted key is a table
      ++depth;
    }
    if (depth > deepest_nesting) {
      const auto lines = static_cast<std::size_t>(std::ranges::count(text.substr(0, place), '\n'));
      throw InputError({{file.file, file.line > 0 ? file.line + lines : 0},
                        fmt::format("values are nested more than {} deep", deepest_nesting),
                        "flatten them"});
    }
  }
}

}  // namespace queuegrid
