#include "model/base/units.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <initializer_list>

#include "model/base/text.hpp"

namespace queuegrid {
namespace {

/// A unit is `times / per` base units. Dividing by 1e3 is correctly rounded and multiplying by 1e-3 is not,
/// so "300ms" and 0.3 are one and the same double.
struct Factor {
  double times = 1;
  double per = 1;
};

bool is_any_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  for (const std::string_view choice : choices) {
    if (word == choice) {
      return true;
    }
  }
  return false;
}

std::optional<Factor> time_factor(std::string_view unit) {
  struct Entry {
    std::array<std::string_view, 7> names;
    Factor factor;
  };
  static constexpr std::array<Entry, 9> entries{{
      {{"s", "sec", "secs", "second", "seconds"}, {1, 1}},
      {{"ms", "msec", "millis", "millisecond", "milliseconds"}, {1, 1e3}},
      {{"us", "\u00B5s", "\u03BCs", "usec", "micros", "microsecond", "microseconds"}, {1, 1e6}},
      {{"ns", "nsec", "nanos", "nanosecond", "nanoseconds"}, {1, 1e9}},
      {{"ps", "picosecond", "picoseconds"}, {1, 1e12}},
      {{"m", "min", "mins", "minute", "minutes"}, {60, 1}},
      {{"h", "hr", "hour", "hours"}, {3600, 1}},
      {{"d", "day", "days"}, {86400, 1}},
      {{"w", "week", "weeks"}, {604800, 1}},
  }};
  for (const Entry& entry : entries) {
    for (const std::string_view name : entry.names) {
      if (!name.empty() && name == unit) {
        return entry.factor;
      }
    }
  }
  return std::nullopt;
}

/// The multiplier of a unit that is a decimal or binary prefix followed by one of `stems`.
std::optional<double> prefixed(std::string_view unit, std::initializer_list<std::string_view> stems) {
  struct Prefix {
    std::string_view name;
    double factor;
  };
  static constexpr std::array<Prefix, 17> prefixes{{{"", 1},
                                                    {"k", 1e3},
                                                    {"K", 1e3},
                                                    {"M", 1e6},
                                                    {"G", 1e9},
                                                    {"T", 1e12},
                                                    {"P", 1e15},
                                                    {"E", 1e18},
                                                    {"kilo", 1e3},
                                                    {"mega", 1e6},
                                                    {"giga", 1e9},
                                                    {"tera", 1e12},
                                                    {"peta", 1e15},
                                                    {"Ki", 0x1p10},
                                                    {"Mi", 0x1p20},
                                                    {"Gi", 0x1p30},
                                                    {"Ti", 0x1p40}}};
  for (const Prefix& prefix : prefixes) {
    if (unit.starts_with(prefix.name) && is_any_of(unit.substr(prefix.name.size()), stems)) {
      return prefix.factor;
    }
  }
  return std::nullopt;
}

std::optional<Factor> flops_factor(std::string_view unit, double per) {
  const auto flops = prefixed(unit, {"f", "flop", "flops", "Flop", "Flops", "FLOP", "FLOPS"});
  return flops ? std::optional(Factor{*flops, per}) : std::nullopt;
}

std::optional<Factor> rate_factor(std::string_view unit) {
  if (const auto hertz = prefixed(unit, {"Hz"})) {
    return Factor{*hertz, 1};
  }
  for (const std::string_view lead : {"/", "per ", "jobs/", "req/", "requests/", "tasks/"}) {
    if (unit.starts_with(lead)) {
      const auto time = time_factor(trim(unit.substr(lead.size())));
      return time ? std::optional(Factor{time->per, time->times}) : std::nullopt;
    }
  }
  return std::nullopt;
}

std::optional<Factor> size_factor(std::string_view unit) {
  if (const auto bytes = prefixed(unit, {"B", "byte", "bytes", "Byte", "Bytes"})) {
    return Factor{*bytes, 1};
  }
  const auto bits = prefixed(unit, {"b", "bit", "bits", "Bit", "Bits"});
  return bits ? std::optional(Factor{*bits, 8}) : std::nullopt;
}

std::optional<Factor> throughput_factor(std::string_view unit) {
  std::string amount(unit);
  // Dashboards write mb/s for millibits. In any other spelling, nobody means those.
  if (const std::string lower = lower_case(amount);
      lower.find("bit") == 4 || lower.find("byte") == 4) {  // after kilo, mega or giga
    amount = lower;
  } else if ((amount.starts_with('m') && amount != "mb/s") || amount.starts_with('g')) {
    amount[0] = amount[0] == 'm' ? 'M' : 'G';
  }
  for (const std::string_view ending :
       {"ps", "/s", "/sec", "/Sec", "/second", " s", " sec", " per sec", " per second"}) {
    if (const auto size = amount.ends_with(ending)
                              ? size_factor(amount.substr(0, amount.size() - ending.size()))
                              : std::nullopt) {
      return Factor{size->times * 8 / size->per, 1};
    }
  }
  return std::nullopt;
}

std::optional<Factor> factor_of(std::string_view unit, Dimension dimension) {
  if (unit.empty() && dimension != Dimension::throughput) {
    return Factor{};
  }
  switch (dimension) {
    case Dimension::number:
      break;
    case Dimension::share:
      return unit == "%" ? std::optional(Factor{1, 100}) : std::nullopt;
    case Dimension::time:
      return time_factor(unit);
    case Dimension::work: {
      // As work, 100m is more likely millicores or a slip for 100ms than minutes.
      const auto time = unit == "m" ? std::nullopt : time_factor(unit);
      return time ? time : flops_factor(unit, reference_speed);
    }
    case Dimension::speed:
      return flops_factor(unit.ends_with("/s") ? unit.substr(0, unit.size() - 2) : unit, 1);
    case Dimension::rate:
      return rate_factor(unit);
    case Dimension::size:
      return size_factor(unit);
    case Dimension::throughput:
      return throughput_factor(unit);
  }
  return std::nullopt;
}

/// Reads the number at the front of `text` and removes it.
std::optional<double> take_number(std::string_view& text) {
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  double number = 0;
  const char* begin = std::to_address(text.begin());
  const auto [end, error] = std::from_chars(begin, std::to_address(text.end()), number);
  if (error != std::errc{}) {
    return std::nullopt;
  }
  text.remove_prefix(end - begin);
  return number;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  return parse_value(text, Dimension::number);
}

std::optional<double> convert(double amount, std::string_view unit, Dimension dimension) {
  const auto factor = amount == 0 && unit.empty() ? Factor{} : factor_of(unit, dimension);
  if (!factor) {
    return std::nullopt;
  }
  // 4.1 x 1e6 is a rounding below 4100 x 1e3, and whether two rates are equal can decide a result.
  const double value = amount * factor->times / factor->per;
  return factor->times > 1 && std::abs(value - std::round(value)) <= 5e-16 * value ? std::round(value)
                                                                                   : value;
}

std::optional<double> parse_value(std::string_view text, Dimension dimension) {
  text = trim(text);
  const auto amount = take_number(text);
  return amount ? convert(*amount, trim(text), dimension) : std::nullopt;
}

bool is_surely_decimal(std::string_view text, std::size_t mark) {
  const std::size_t digits = std::min(text.size(), text.find_first_not_of("0123456789", mark + 1)) - mark - 1;
  const std::string_view whole = text.substr(0, mark).substr(text.find_first_of("+-") == 0 ? 1 : 0);
  return digits != 3 || whole.empty() || whole.size() > 3 || whole[0] == '0';
}

std::string with_decimal_point(std::string_view text) {
  std::string changed(trim(text));
  const std::size_t mark = changed.find_first_not_of("+-0123456789");
  if (mark < changed.size() && changed[mark] == ',' &&
      changed.find_first_of(",.", mark + 1) == std::string::npos &&
      changed.find_first_of("0123456789", mark) == mark + 1 && is_surely_decimal(changed, mark)) {
    changed[mark] = '.';
  }
  return changed;
}

std::string describe(Dimension dimension) {
  switch (dimension) {
    case Dimension::number:
      break;
    case Dimension::share:
      return R"(a share, such as "2%" or 0.02)";
    case Dimension::time:
      return R"(a time, such as 0.2 or "200ms" (ns, us, ms, s, min, h, d))";
    case Dimension::work:
      return R"(work as a time or in flops, such as "200ms" or "200Mf")";
    case Dimension::speed:
      return R"(a speed, such as "1Gf" or "500Mf")";
    case Dimension::rate:
      return R"(a rate, such as 80 (per second), "1.5/ms" or "300/min")";
    case Dimension::size:
      return R"(a size, such as 2000 (bytes) or "2kB")";
    case Dimension::throughput:
      return R"(a throughput with its unit, such as "2Mbps" (bits) or "250kBps" (bytes))";
  }
  return "a number, such as 0.5";
}

bool has_usable_magnitude(double value) {
  return std::abs(value) >= 1e-30 && std::abs(value) <= 1e30;
}

}  // namespace queuegrid
