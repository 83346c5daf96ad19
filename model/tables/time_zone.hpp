#pragma once

// The names of time zones after a date: abbreviations such as CET, and places such as Europe/Berlin.
//
// ClockReader takes the name off a cell and asks for its offset from UTC. A name with several meanings is
// marked as doubtful: its times can be compared with each other, but not with those of another zone.

#include <optional>
#include <string>
#include <string_view>

#include "model/base/errors.hpp"

namespace queuegrid {

/// Removes such a name from the end of the text, with any brackets around it, and returns it. Empty if there
/// is none.
[[nodiscard]] std::string take_zone_name(std::string& text);

struct ZoneOffset {
  double seconds = 0;  ///< ahead of UTC
  /// The name has several meanings, or none that we know. Then `seconds` holds only against its own family.
  bool is_doubtful = false;
  std::string family;  ///< the same for a zone's standard time and its summer time
};

/// At a local time, in seconds since 1970; a time of day has none. Refuses a place that is not known, and a
/// time that its clocks skipped or showed twice.
[[nodiscard]] ZoneOffset zone_offset(const std::string& name, std::optional<double> local_time,
                                     const Location& where);

/// Why times in a doubtful zone could be read. It is a clause for a note.
[[nodiscard]] std::string on_doubtful_zone(const std::string& name);

}  // namespace queuegrid
