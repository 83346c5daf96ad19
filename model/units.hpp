#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace queuegrid {

/// Work given as a time means that long on a core of this speed, in flop/s.
inline constexpr double reference_speed = 1e9;

/// What a value measures, which fixes its base unit.
enum class Dimension : std::uint8_t {
  number,      ///< no unit
  share,       ///< a fraction of 1; may be written in %
  time,        ///< seconds
  work,        ///< seconds at the reference speed; may be written in flops
  speed,       ///< flop/s
  rate,        ///< events per second
  size,        ///< bytes
  throughput,  ///< bit/s; only 0 may go without a unit
};

/// A decimal number that fills all of `text`, whatever the locale. It may be infinite or NaN.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// `amount` of `unit` in the base unit; nothing if the dimension has no such unit. "" is the base unit.
[[nodiscard]] std::optional<double> convert(double amount, std::string_view unit, Dimension dimension);

/// A number with an optional unit, such as "200ms", in the base unit.
[[nodiscard]] std::optional<double> parse_value(std::string_view text, Dimension dimension);

/// How to write such a value, for the fix in an error message.
[[nodiscard]] std::string describe(Dimension dimension);

/// Whether a value is within 1e-30 and 1e30, where its fourth power is still a normal double.
[[nodiscard]] bool has_usable_magnitude(double value);

}  // namespace queuegrid
