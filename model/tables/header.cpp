#include "model/tables/header.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "model/base/text.hpp"
#include "model/tables/csv.hpp"

namespace queuegrid {
namespace {

/// The words of its end, with spaces between them.
std::string spaced(std::string_view header) {
  constexpr std::size_t longest = 100;
  header.remove_prefix(header.size() - std::min(header.size(), longest));
  std::string words;
  std::size_t letters = 0;  // in lower case, in a row
  for (const char letter : header) {
    words += letters > 2 && letter >= 'A' && letter <= 'Z' ? " " : "";  // but not in kBps
    words += letter == '_' || letter == '.' || letter == ':' ? ' ' : letter;
    letters = letter >= 'a' && letter <= 'z' ? letters + 1 : 0;
  }
  return std::string(trim(words));
}

/// In the case in which `convert` knows it; empty if it does in none. Unless the unit spells them out, only
/// its case tells bits from bytes.
std::string known_form(const std::string& unit, Dimension dimension) {
  if (convert(1, unit, dimension)) {
    return unit;
  }
  const std::string lower = lower_case(unit);
  const bool is_plain = lower.find("bit") != std::string::npos || lower.find("byte") != std::string::npos ||
                        convert(1, lower, Dimension::time);
  return is_plain && convert(1, lower, dimension) ? lower : "";
}

bool is_factor(const std::string& word) {
  constexpr std::array factors{"k",     "m",     "g",    "kilo",     "mega",   "giga",
                               "milli", "micro", "nano", "thousand", "million"};
  return std::ranges::count(factors, lower_case(word)) > 0 || parse_number(word);
}

/// A comment that merely ends in "minute" names no unit.
bool names_unit(const std::string& cell) {
  const bool is_terse = cell.find(' ') == std::string::npos ||
                        cell.find_first_of("([") != std::string::npos ||
                        cell.find(" in ") != std::string::npos;
  return is_terse &&
         std::ranges::any_of(std::array{Dimension::work, Dimension::throughput}, [&](Dimension dimension) {
           const std::string unit = unit_in_header(cell, dimension);
           return !unit.empty() && convert(1, unit, dimension);
         });
}

}  // namespace

std::string unit_in_header(std::string_view header, Dimension dimension) {
  if (const std::size_t bracket = header.find_first_of("(["); bracket != std::string_view::npos) {
    std::string unit = spaced(header.substr(bracket + 1, header.find_last_of(")]") - bracket - 1));
    unit.erase(0, unit.starts_with("in ") ? 3 : 0);
    const std::string known = known_form(unit, dimension);
    return known.empty() ? unit : known;
  }
  const std::string words = spaced(header);
  std::size_t previous = 0;
  for (std::size_t start = 0; start < words.size();
       previous = std::exchange(start, std::min(words.size(), words.find_first_of(" -/", start)) + 1)) {
    if (std::string unit = known_form(words.substr(start), dimension); !unit.empty()) {
      return start > 0 && is_factor(words.substr(previous, start - previous - 1)) ? words.substr(previous)
                                                                                  : unit;
    }
  }
  return "";
}

std::string stray_time_unit(std::string_view header) {
  constexpr std::array stems{"millis",
                             "milis",
                             "microsec",
                             "microseg",
                             "mikrosek",
                             "nanose",
                             "msek",
                             "minut",
                             "stunden",
                             "heures",
                             "horas",
                             "\u043C\u0441",
                             "\u043C\u0438\u043B\u043B\u0438",
                             "\u6BEB\u79D2",
                             "\u5FAE\u79D2",
                             "\u30DF\u30EA\u79D2",
                             "\uBC00\uB9AC\uCD08"};
  std::string words = spaced(header);
  std::ranges::replace(words, '-', ' ');
  for (const std::string& word : first_row(words, ' ')) {
    const std::string lower = lower_case(word);
    // The stems of East Asia, which are three bytes a letter, have no space before them.
    const auto has = [&](std::string_view stem) {
      return static_cast<unsigned char>(stem[0]) >= 0xE0 ? lower.find(stem) != std::string::npos
                                                         : lower.starts_with(stem);
    };
    if (convert(1, lower, Dimension::time).value_or(1) < 1 || std::ranges::any_of(stems, has)) {
      return word;
    }
  }
  return "";
}

bool names_time_of_day(std::string_view header) {
  constexpr std::array names{"hour", "hours",       "hr",     "hh",      "hhmm",  "hour of day", "minute",
                             "time", "time of day", "stunde", "uhrzeit", "heure", "hora"};
  return std::ranges::count(names, lower_case(spaced(header.substr(0, header.find_first_of("(["))))) > 0;
}

void reveal_header(std::string& text, const std::vector<std::string>& names) {
  std::size_t comment = std::string::npos;
  std::size_t row = text.find_first_not_of('\n');
  for (; row < text.size() && text[row] == '#'; row = text.find_first_not_of('\n', text.find('\n', row))) {
    comment = row;
  }
  if (comment >= text.size() || row >= text.size() ||
      trim(text.substr(row, 20)).find_first_of("0123456789.") != 0) {
    return;
  }
  const std::string_view line = std::string_view(text).substr(comment + 1, row - comment - 1);
  for (const char separator : {';', ',', '\t', '|', ' '}) {
    const Cells header = first_row(line, separator);
    const auto tells = [&](const std::string& cell) {
      return names_unit(cell) || std::ranges::count(names, lower_case(cell)) > 0;
    };
    if (header.size() == first_row(std::string_view(text).substr(row), separator).size() &&
        std::ranges::any_of(header, tells)) {
      text[comment] = ' ';
      return;
    }
  }
}

}  // namespace queuegrid
