#include "model/tables/time_span.hpp"

#include <fmt/core.h>

#include <optional>
#include <vector>

#include "model/base/text.hpp"
#include "model/base/units.hpp"

namespace queuegrid {
namespace {

constexpr std::string_view digits = "0123456789";

bool is_whole(std::string_view text) {
  return !text.empty() && text.size() <= 9 && text.find_first_not_of(digits) == std::string_view::npos;
}

struct Span {
  std::optional<double> days;
  std::vector<double> parts;  ///< between the colons
  std::string_view fraction;  ///< its digits
};

std::optional<Span> split(std::string_view text) {
  Span span;
  const std::string_view count = text.substr(0, text.find_first_not_of(digits));
  for (const std::string_view mark : {"-", " days, ", " day, ", " days ", " day "}) {
    if (is_whole(count) && text.substr(count.size()).starts_with(mark)) {
      span.days = parse_number(count);
      text.remove_prefix(count.size() + mark.size());
      break;
    }
  }
  if (const std::size_t mark = text.find_first_of(".,"); mark != std::string_view::npos) {
    span.fraction = text.substr(mark + 1);
    text = text.substr(0, mark);
    if (!is_whole(span.fraction)) {
      return std::nullopt;
    }
  }
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view part = text.substr(start, text.find(':', start) - start);
    const double value = parse_number(part).value_or(0);
    if (!is_whole(part) || span.parts.size() == 3 || (start > 0 && (part.size() != 2 || value >= 60))) {
      return std::nullopt;
    }
    span.parts.push_back(value);
    start += part.size() + 1;
  }
  const bool fits_days = span.parts[0] < 24 && (span.parts.size() == 3 || span.fraction.empty());
  return span.parts.size() > 1 && (!span.days || fits_days) ? std::optional(span) : std::nullopt;
}

}  // namespace

bool is_time_span(std::string_view cell) {
  return cell.find(':') != std::string_view::npos;
}

double read_time_span(std::string_view cell, const std::string& name, const std::string& unit,
                      const Location& where) {
  std::optional<Span> span = split(cell);
  if (!span) {
    throw InputError({where,
                      fmt::format("{} is \"{}\", which is not a length of time", name, cell.substr(0, 60)),
                      "write it as hh:mm:ss, as d-hh:mm:ss, or as a number with its unit, such as 90s"});
  }
  std::vector<double>& parts = span->parts;
  if (parts.size() == 2) {
    const std::string pattern = lower_case(unit);  // a header's colons have become spaces
    if (span->days || ((pattern == "hh mm" || pattern == "h mm") && span->fraction.empty())) {
      parts.push_back(0);
    } else if (!span->fraction.empty() || pattern == "mm ss" || pattern == "m ss") {
      parts.insert(parts.begin(), 0);
    } else {
      throw InputError(
          {where,
           fmt::format("{} is {}, which could be hours and minutes, or minutes and seconds", name, cell),
           "end the header with (hh:mm) or (mm:ss), or write the cells as hh:mm:ss"});
    }
  }
  const double whole = ((span->days.value_or(0) * 24 + parts[0]) * 60 + parts[1]) * 60 + parts[2];
  // Parsed in one piece, 0:01:01.1 is the same double as 61.1.
  return parse_number(fmt::format("{:.0f}.{}0", whole, span->fraction)).value_or(whole);
}

}  // namespace queuegrid
