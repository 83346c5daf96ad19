#include "sim/stats/trend.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace queuegrid {
namespace {

constexpr double negligible = 1e-6;  // of a job

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double variance_of(std::span<const double> values) {
  const double mean = mean_of(values);
  double squares = 0;
  for (const double value : values) {
    squares += (value - mean) * (value - mean);
  }
  return squares / static_cast<double>(values.size() - 1);
}

}  // namespace

Trend find_trend(const Lengths& lengths) {
  constexpr std::size_t half = look_count / 2;
  constexpr std::size_t stride = 4;
  const std::span<const double> all(lengths);
  Trend trend{.level = mean_of(all.last(half))};
  const double variance = variance_of(all);
  if (variance < negligible) {
    trend.steady = true;
    return trend;
  }
  // Von Neumann's ratio: half the mean squared step is the variance for independent values, and about a
  // twentieth of it for a random walk of this length.
  double steps = 0;
  for (std::size_t look = 1; look < look_count; ++look) {
    steps += std::pow(lengths[look] - lengths[look - 1], 2) / (2 * (look_count - 1));
  }
  const double climb = trend.level - mean_of(all.first(half));
  trend.steady = steps > 0.5 * variance && climb < 3 * std::sqrt(2 * steps / half);

  std::array<double, (look_count - 1) / stride> growths{};
  for (std::size_t index = 0; index < growths.size(); ++index) {
    growths[index] = lengths[(index + 1) * stride] - lengths[index * stride];
  }
  trend.rise = mean_of(growths) / std::sqrt(std::max(negligible, variance_of(growths)) / growths.size());
  return trend;
}

bool keeps_growing(const Trend& shorter, const Trend& longer) {
  // A random walk without drift rises by six standard errors once in 1e5 runs.
  return shorter.rise > 2.5 && longer.rise > 6 && longer.level > 2.5 * shorter.level;
}

}  // namespace queuegrid
