#include "model/tables/clock.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <chrono>
#include <clocale>
#include <cmath>
#include <cstring>
#include <ctime>
#include <set>

#include "model/base/text.hpp"
#include "model/tables/header.hpp"
#include "model/tables/time_zone.hpp"

namespace queuegrid {
namespace {

/// Only slashes and dashes can have the month first.
constexpr std::array date_formats{"%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d",  "%d.%m.%Y", "%d/%m/%Y",
                                  "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y",  "%d %b %Y", "%d. %b %Y",
                                  "%d-%b-%Y", "%d/%b/%Y", "%b %d, %Y", "%b %d %Y"};

/// Reads the front of `text` into `fields`, and moves past it, if it fits the format.
bool take(const char*& text, const char* format, std::tm& fields) {
  static auto* const english = newlocale(LC_ALL_MASK, "C", nullptr);
  const char* rest = strptime_l(text, format, &fields, english);
  text = rest != nullptr ? rest : text;
  return rest != nullptr;
}

struct Moment {
  double day = 0;  ///< seconds from 1970 to its midnight
  double seconds = 0;
  std::optional<double> offset;  ///< of its time zone
};

/// Without a date, 12:30 could be minutes and seconds, so it does not count.
std::optional<Moment> parse_time(const char* text, bool has_date) {
  std::tm fields{};
  const bool has_seconds = take(text, "%H:%M:%S", fields) || (has_date && take(text, "%H.%M.%S", fields));
  if (!has_seconds && !take(text, "%H:%M", fields)) {
    return std::nullopt;
  }
  Moment moment;
  if (const std::size_t digits =
          has_seconds && (*text == '.' || *text == ',') ? std::strspn(text + 1, "0123456789") : 0;
      digits > 0) {
    moment.seconds = parse_number("0." + std::string(text + 1, digits)).value_or(0);
    text += 1 + digits;
  }
  std::tm others{};
  const bool is_late = lower_case(trim(text)).starts_with("pm");
  const bool has_half = take(text, " %p", others);
  if (has_half ? fields.tm_hour < 1 || fields.tm_hour > 12 : !has_seconds && !has_date) {
    return std::nullopt;
  }
  const int hour = has_half ? fields.tm_hour % 12 + (is_late ? 12 : 0) : fields.tm_hour;
  moment.seconds += (hour * 60 + fields.tm_min) * 60 + fields.tm_sec;
  const bool is_universal = take(text, " UTC", others) || take(text, " GMT", others);
  const bool could_be_range =
      !has_seconds && !is_universal && trim(text).starts_with('-');  // such as 08:00-08:15
  if (!could_be_range && (take(text, " %z", others) || is_universal)) {
    moment.offset = others.tm_gmtoff;
  }
  return *text == '\0' ? std::optional(moment) : std::nullopt;
}

std::optional<Moment> parse_date(const char* text, const char* format) {
  std::tm fields{};
  static_cast<void>(take(text, "%a, ", fields) || take(text, "%a ", fields));
  if (!take(text, format, fields) || (*text >= '0' && *text <= '9')) {
    return std::nullopt;
  }
  const int written = fields.tm_year + 1900;
  if (written < 100 && std::string_view(format) == "%Y.%m.%d") {
    return std::nullopt;
  }
  const int century = written < 70 ? 2000 : 1900;
  const int year = written < 100 ? century + written : written;
  const std::chrono::year_month_day date = std::chrono::year(year) / (fields.tm_mon + 1) / fields.tm_mday;
  // Web servers put a colon after the year. After two digits it shows that they were the hour.
  text += std::strspn(text, written < 100 ? "T_ ,@" : "T_ ,@:");
  std::optional<Moment> moment = *text == '\0' ? Moment{} : parse_time(text, true);
  if (!moment || !date.ok() || year < 1970 || year > 2999) {
    return std::nullopt;
  }
  moment->day = 86400.0 * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
  return moment;
}

/// As spreadsheets count the days of the years 2009 to 2050, or as 20240131.
bool could_be_date(const std::string& cell) {
  const double number = parse_cell(cell).value_or(0);
  std::tm fields{};
  const char* rest = cell.c_str();
  return (number >= 40'000 && number <= 55'000) ||
         (number > 1990'00'00 && number < 2100'00'00 && take(rest, "%Y%m%d", fields) && *rest == '\0');
}

/// Leaves the text as the formats expect it, and returns the name of its time zone if it had one. The date
/// command writes "Thu Nov 30 16:48:26 CET 2017", so that year goes before the time.
std::string tidy(std::string& text) {
  const std::size_t year = text.rfind(' ');
  const std::size_t time = text.rfind(' ', text.find(':'));
  if (!text.empty() && text[0] > '9' && time < year && year + 5 == text.size() &&
      text.find_first_not_of("0123456789", year + 1) == std::string::npos) {
    text = text.substr(0, time) + text.substr(year) + text.substr(time, year - time);
  }
  return take_zone_name(text);
}

bool is_bare_date(const std::string& cell) {
  return cell.find(':') == std::string::npos && cell.find('_') >= cell.find(' ') && is_date(cell);
}

bool starts_with_hour(const std::string& cell) {
  return cell.find(':') <= 2 && cell.find_first_of("0123456789") == 0;
}

bool looks_like_clock(std::string_view text) {
  return text.find_first_of(":/") != std::string_view::npos;
}

}  // namespace

std::string ClockReader::text_of(const Cells& cells) const {
  const auto cell = [&](std::size_t index) { return index < cells.size() ? cells[index] : ""; };
  std::string text = cell(column_.index);
  if (partner_) {
    text = has_dates_ ? text + " " + cell(*partner_) : cell(*partner_) + " " + text;
  }
  boost::algorithm::replace_all(text, "\u202F", " ");  // the narrow space before PM
  return text;
}

void ClockReader::find_partner(const Cells& cells, const Location& where) {
  const std::string& own = cells[column_.index];
  has_dates_ = is_bare_date(own);
  const bool is_small = !column_.has_unit && own.size() <= 6 && parse_cell(own);
  for (std::size_t index = 0; index < cells.size() && (has_dates_ || is_small || starts_with_hour(own));
       ++index) {
    if (index == column_.index || std::ranges::count(column_.taken, index) > 0 ||
        !(has_dates_ ? starts_with_hour(cells[index]) : is_bare_date(cells[index]))) {
      continue;
    }
    if (is_small) {
      throw InputError(
          {where, fmt::format("beside the date {}, {} could be a time of day or seconds", cells[index], own),
           "write it as 16:45, or for seconds end the header with (s)"});
    }
    if (partner_) {
      throw InputError({where,
                        fmt::format("both {} and {} could go with {}", cells[*partner_], cells[index], own),
                        "put the date and the time in one column"});
    }
    partner_ = index;
  }
}

void ClockReader::read_header(const Location& where) {
  const Cells header =
      column_.header_line > 0 ? first_row(column_.text, column_.separator, column_.header_line - 1) : Cells{};
  for (std::size_t index = 0; index < header.size(); ++index) {
    if (index == column_.index) {
      is_named_date_ = lower_case(header[index]).starts_with("date");
    } else if (has_whole_days() && names_time_of_day(header[index])) {
      throw InputError({where,
                        fmt::format("the column \"{}\" could hold the dates' times of day", header[index]),
                        "write those as 16:45, or remove the column"});
    }
  }
}

void ClockReader::check_number(const std::string& cell, const Location& where) {
  if (!kind_ && !column_.has_unit) {
    day_count_ = {cell, where};
  }
  if (day_count_ && !could_be_date(cell) &&
      !(is_named_date_ && parse_cell(cell).value_or(first_unix_time) < first_unix_time)) {
    day_count_.reset();
  }
  if (const std::size_t power = cell.find("E+"); power <= 7 && parse_number(cell.substr(power + 2)) >= 9) {
    throw InputError(
        {where,
         fmt::format("the time {} has lost its last digits, as in a spreadsheet's narrow column", cell),
         "format the cells as whole numbers, and save again"});
  }
}

void ClockReader::recognise(const std::string& text, const Location& where) {
  std::vector<const char*> formats(date_formats.begin(), date_formats.end());
  std::erase_if(formats, [&](const char* format) { return !parse_date(text.c_str(), format); });
  if (formats.empty()) {
    kind_ = parse_time(text.c_str(), false) ? Clock::time_of_day : Clock::numbers;
    return;
  }
  std::set<double> days;
  split_rows(column_.text, column_.separator, [&](const Cells& cells, std::size_t line) {
    std::string other = line > column_.header_line ? text_of(cells) : "";
    tidy(other);
    const auto fails = [&](const char* format) { return !parse_date(other.c_str(), format); };
    if (!std::ranges::all_of(formats, fails)) {
      std::erase_if(formats, fails);
      days.insert(parse_date(other.c_str(), formats[0]).value_or(Moment{}).day);
    }
    return formats.size() > 1;
  });
  if (formats.size() > 1 && days.size() > 1) {
    throw InputError({where, fmt::format("no date in the column tells which part of \"{}\" is the day", text),
                      "write the dates with the whole year first, such as 2024-02-01"});
  }
  kind_ = formats.size() > 1 ? Clock::uncertain_date : Clock::date;
  format_ = formats[0];
}

double ClockReader::settle_zone(std::optional<double> offset, const std::string& name, double local_time,
                                const Location& where) {
  ZoneOffset zone{offset.value_or(0)};
  if (!offset && !name.empty()) {
    zone = zone_offset(name, format_ != nullptr ? std::optional(local_time) : std::nullopt, where);
  }
  has_offsets_ |= zone.seconds != 0 || zone.is_doubtful;
  lacks_zones_ |= !offset && name.empty();
  if (has_offsets_ && lacks_zones_) {
    throw InputError(
        {where, "some times have a time zone and others have none", "give all of them one, or none"});
  }
  if (zone.is_doubtful) {
    doubtful_zone_ = name;
  }
  if (!zone_family_) {
    zone_family_ = zone.family;
  }
  has_other_zones_ |= zone_family_ != zone.family;
  if (has_other_zones_ && !doubtful_zone_.empty()) {
    throw InputError(
        {where,
         fmt::format("the time zone {} has no sure offset from UTC, and other rows have another zone",
                     doubtful_zone_),
         "write an offset such as +05:30 in its place, or after a date a name such as Asia/Kolkata"});
  }
  return zone.seconds;
}

std::optional<double> ClockReader::read(const Cells& cells, const Location& where) {
  const std::string& cell = cells[column_.index];
  if (!kind_) {
    find_partner(cells, where);
    read_header(where);
  }
  check_number(cell, where);
  if (kind_ == Clock::numbers && !looks_like_clock(cell)) {
    return std::nullopt;
  }
  const std::string written = text_of(cells);
  std::string text = written;
  const std::string zone = tidy(text);
  const bool is_first = !kind_;
  if (is_first) {
    recognise(text, where);
  }
  if (kind_ == Clock::numbers && !looks_like_clock(text)) {
    return std::nullopt;
  }
  const auto moment =
      format_ != nullptr ? parse_date(text.c_str(), format_) : parse_time(text.c_str(), false);
  if (!moment || kind_ == Clock::numbers) {
    throw InputError(
        {where,
         fmt::format(
             "\"{}\" is not a time {}", written.substr(0, 60),
             is_first ? "in a known spelling with just one reading" : "like the one in the first row"),
         "write all as seconds, as 16:48:26, or as 2017-11-30 16:48:26 with any zone as +01:00, CET or "
         "Europe/Berlin"});
  }
  const double time =
      moment->day - settle_zone(moment->offset, zone, moment->day + moment->seconds, where) + moment->seconds;
  if (kind_ == Clock::time_of_day && !is_first && time < last_) {
    throw InputError(
        {where, fmt::format("the time {} is before the one above it, so it could be on another day", text),
         "add the dates, or sort the rows by time"});
  }
  return last_ = time;
}

void ClockReader::check_numbers() const {
  if (day_count_) {
    throw InputError(
        {day_count_->where,
         fmt::format("times such as {} could be seconds, or dates such as a spreadsheet's count of days",
                     day_count_->name),
         "for seconds, end the header with (s); otherwise format the cells as dates and save again"});
  }
}

double seconds_between(double earlier, double later) {
  const double ticks = later < 1e6 ? 1e9 : 1e6;
  return std::round((later - earlier) * ticks) / ticks;
}

bool is_date(const std::string& cell) {
  std::string text = cell;
  tidy(text);
  return std::ranges::any_of(
      date_formats, [&](const char* format) { return parse_date(text.c_str(), format).has_value(); });
}

bool is_clock_time(const std::string& cell) {
  return is_date(cell) || starts_with_hour(cell);
}

}  // namespace queuegrid
