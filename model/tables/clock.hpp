#pragma once

// Reads a CSV column of dates or times of day as seconds.
//
// The readers of tables and traces make a ClockReader for the column, and give it each row in turn. It
// recognises the spelling, joins a date and a time that stand in two columns, and applies time zones.
// docs/input-files.md lists the spellings.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/tables/csv.hpp"

namespace queuegrid {

/// How a column gives its times.
enum class Clock : std::uint8_t {
  numbers,
  time_of_day,
  date,
  uncertain_date,  ///< all on one day, such as 01/02/2024, which has several readings
};

/// Where such a column is, in the text of a CSV file.
struct ClockColumn {
  std::string_view text;
  char separator = ',';
  std::size_t header_line = 0;
  std::size_t index = 0;
  bool has_unit = false;           ///< in its header
  std::vector<std::size_t> taken;  ///< columns with a meaning of their own, which cannot complete its dates
};

/// Reads dates and times of day in the spellings of docs/input-files.md, whatever the locale. All rows must
/// have one spelling. Where the day and the month could be swapped, it looks through the column for a date
/// that settles it.
class ClockReader {
 public:
  explicit ClockReader(const ClockColumn& column) : column_(column) {}

  /// Seconds since 1970, or since midnight. Nothing if the cell is neither, and may be a number.
  [[nodiscard]] std::optional<double> read(const Cells& cells, const Location& where);

  /// Call after the last row. Refuses bare numbers that could all be dates, as a spreadsheet counts them.
  void check_numbers() const;

  /// The column that gives the dates of its times of day, or the other way round.
  [[nodiscard]] std::optional<std::size_t> partner() const { return partner_; }

  /// Whether its first date has no time of day.
  [[nodiscard]] bool has_whole_days() const { return has_dates_ && !partner_; }

  [[nodiscard]] Clock kind() const { return kind_.value_or(Clock::numbers); }

  /// Whether any of its dates has no time zone.
  [[nodiscard]] bool lacks_zones() const { return lacks_zones_; }

  /// The name of a zone whose offset is not sure, so that its times fit only each other. Empty if none is.
  [[nodiscard]] const std::string& doubtful_zone() const { return doubtful_zone_; }

 private:
  [[nodiscard]] std::string text_of(const Cells& cells) const;
  void find_partner(const Cells& cells, const Location& where);
  void read_header(const Location& where);
  void check_number(const std::string& cell, const Location& where);
  void recognise(const std::string& text, const Location& where);
  /// The offset from UTC of a time that has this one in numbers, or else this name of a zone.
  double settle_zone(std::optional<double> offset, const std::string& name, double local_time,
                     const Location& where);

  ClockColumn column_;
  std::optional<Clock> kind_;
  std::optional<std::size_t> partner_;
  bool has_dates_ = false;              ///< and its partner the times
  const char* format_ = nullptr;        ///< of the dates
  std::optional<Reference> day_count_;  ///< the first cell, while all could be such counts
  double last_ = 0;
  bool is_named_date_ = false;
  bool has_offsets_ = false;
  bool lacks_zones_ = false;
  std::string doubtful_zone_;
  std::optional<std::string> zone_family_;  ///< of the first row
  bool has_other_zones_ = false;
};

/// Times from here on (the year 2001) are taken for Unix times.
inline constexpr double first_unix_time = 1e9;

/// The difference of two readings of a clock, rounded to the digits that a double holds of them: nanoseconds
/// of a day, and microseconds of a Unix time. So it is what the written times differ by.
[[nodiscard]] double seconds_between(double earlier, double later);

/// With or without a time of day.
[[nodiscard]] bool is_date(const std::string& cell);

/// Whether it is a date or a time of day.
[[nodiscard]] bool is_clock_time(const std::string& cell);

}  // namespace queuegrid
