#include "validation/results/value_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace queuegrid {
namespace {

/// The decimals that show `digits` significant ones of a positive value.
int decimals_for(double value, int digits) {
  return std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(value * (1 + 1e-9)))));
}

bool needs_exponent(double value) {
  return value != 0 && (std::abs(value) < 1e-4 || std::abs(value) >= 1e9);
}

std::string significant(double value, int digits) {
  if (value == 0) {
    return "0";
  }
  return needs_exponent(value) ? fmt::format("{:.{}e}", value, digits - 1)
                               : fmt::format("{:.{}f}", value, decimals_for(std::abs(value), digits));
}

}  // namespace

ValueText::ValueText(std::string_view unit, double typical) {
  if (unit == "1") {
    factor_ = 100;
    suffix_ = " %";
  } else if (unit.starts_with("1/")) {
    suffix_ = " " + std::string(unit.substr(1));
  } else if (unit.starts_with("bit") || unit == "flop/s" || unit == "B" || unit == "W" || unit == "J") {
    constexpr std::array names{" ", " k", " M", " G"};
    std::size_t step = 0;
    for (; typical * factor_ >= 1e3 && step + 1 < names.size(); ++step) {
      factor_ /= 1e3;
    }
    suffix_ = names.at(step) + std::string(unit);
  } else if (unit.starts_with('s')) {
    const bool squared = unit == "s^2";
    double time = (squared ? std::sqrt(typical) : typical) * (1 + 1e-9);
    constexpr std::array names{" s", " ms", " us", " ns"};
    std::size_t step = 0;
    for (; time > 0 && time < 1 && step + 1 < names.size(); ++step) {
      time *= 1e3;
      factor_ *= squared ? 1e6 : 1e3;
    }
    suffix_ = std::string(names.at(step)) + (squared ? "^2" : "");
  }
}

std::string ValueText::plain(double value) const {
  return significant(value * factor_, 4) + suffix_;
}

std::string ValueText::estimate(const Estimate& estimate) const {
  const double value = estimate.value * factor_;
  const double half_width = estimate.half_width.value_or(0) * factor_;
  if (half_width == 0) {
    return plain(estimate.value);
  }
  if (value == 0) {
    return "< " + significant(half_width, 2) + suffix_;
  }
  if (needs_exponent(value) || decimals_for(half_width, 2) > decimals_for(value, 6)) {
    return fmt::format("{} \u00B1 {}{}", significant(value, needs_exponent(value) ? 3 : 6),
                       significant(half_width, 1), suffix_);
  }
  const int decimals = decimals_for(half_width, 2);
  return fmt::format("{:.{}f} \u00B1 {:.{}f}{}", value, decimals, half_width, decimals, suffix_);
}

ValueText text_for(const MetricOutcome& metric) {
  double typical = metric.checks.empty() ? 0 : metric.checks[0].prediction.value.value_or(0);
  if (metric.simulated) {
    typical =
        metric.simulated->value > 0 ? metric.simulated->value : metric.simulated->half_width.value_or(0);
  }
  return {traits_of(metric.metric.quantity), typical};
}

std::string size_text(std::string_view unit, double size) {
  const double digit = std::pow(10, std::floor(std::log10(size)) - 3);
  return ValueText(unit, size).plain(std::ceil(size / digit - 1e-3) * digit);
}

std::string percent_text(double share) {
  const double percent = 100 * share;
  if (std::abs(percent) < 0.05) {
    return "0.0%";
  }
  return std::abs(percent) >= 1e6 ? fmt::format("{:+.0e}%", percent)
                                  : fmt::format("{:+.{}f}%", percent, std::abs(percent) < 99.95 ? 1 : 0);
}

std::string count_text(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3) {
    text.insert(end - 3, ",");
  }
  return text;
}

}  // namespace queuegrid
