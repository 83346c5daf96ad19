#pragma once

// Numbers with units, such as "200ms" or "3Mbps", and their conversion to base units.
//
// A reader says which Dimension it expects, and gets a plain double in that dimension's base unit, or nothing
// if the text does not fit. The rest of the program computes in base units. docs/scenarios.md lists the
// units.

#include <array>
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

inline constexpr std::array all_dimensions{Dimension::number, Dimension::share,     Dimension::time,
                                           Dimension::work,   Dimension::speed,     Dimension::rate,
                                           Dimension::size,   Dimension::throughput};

/// A decimal number that fills all of `text`, whatever the locale. It may be infinite or NaN.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// `amount` of `unit` in the base unit; nothing if the dimension has no such unit. "" is the base unit.
[[nodiscard]] std::optional<double> convert(double amount, std::string_view unit, Dimension dimension);

/// A number with an optional unit, such as "200ms", in the base unit.
[[nodiscard]] std::optional<double> parse_value(std::string_view text, Dimension dimension);

/// Whether the point or comma at `mark` of a number cannot be a thousands separator.
[[nodiscard]] bool is_surely_decimal(std::string_view text, std::size_t mark);

/// "0,5ms" as "0.5ms". Any other text stays as it is, and so does a comma that could be read another way.
[[nodiscard]] std::string with_decimal_point(std::string_view text);

/// How to write such a value, for the fix in an error message.
[[nodiscard]] std::string describe(Dimension dimension);

/// Whether a value is within 1e-30 and 1e30, where its fourth power is still a normal double.
[[nodiscard]] bool has_usable_magnitude(double value);

}  // namespace queuegrid
