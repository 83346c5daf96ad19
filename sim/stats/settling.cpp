#include "sim/stats/settling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include "model/base/roots.hpp"

namespace queuegrid {
namespace {

constexpr double relaxations_required = 4;

Series increments(const Series& totals) {
  Series steps{};
  std::adjacent_difference(totals.begin(), totals.end(), steps.begin());
  return steps;
}

double total(const std::vector<Series>& replications) {
  double sum = 0;
  for (const Series& series : replications) {
    sum = std::accumulate(series.begin(), series.end(), sum);
  }
  return sum;
}

/// The time constant, in segments, of an exponential correlation whose neighbouring segment means have
/// correlation `correlation`.
double time_constant(double correlation) {
  const auto is_too_short = [correlation](double log) {
    const double rate = std::exp(-log);
    const double decayed = -std::expm1(-rate);
    return decayed * decayed / (2 * (rate - decayed)) < correlation;
  };
  return std::exp(bisect(is_too_short, {std::log(1e-3), std::log(1e3)}).low);
}

double needed_for(const std::vector<Series>& areas, const std::vector<Series>& durations, double used) {
  const double area = total(areas);
  const double mean = area / total(durations);
  const auto replications = static_cast<double>(areas.size());
  double first = 0;
  double earlier_squares = 0;
  double later_squares = 0;
  double products = 0;
  for (std::size_t run = 0; run < areas.size(); ++run) {
    double previous = areas[run][0] - mean * durations[run][0];
    first += previous;
    for (std::size_t segment = 1; segment < segment_count; ++segment) {
      const double residual = areas[run][segment] - mean * durations[run][segment];
      earlier_squares += previous * previous;
      later_squares += residual * residual;
      products += previous * residual;
      previous = residual;
    }
  }
  const double pairs = replications * (segment_count - 1);
  const double deviation = std::sqrt((earlier_squares + later_squares) / (2 * pairs));
  if (!(deviation > 1e-4 * area / (replications * segment_count)) || earlier_squares * later_squares == 0) {
    return 0;  // all but constant
  }
  // Only a correlation two standard errors above 0 counts.
  const double observed = std::min(1.0, products / std::sqrt(earlier_squares) / std::sqrt(later_squares));
  const double correlation = observed - 2 * std::sqrt((1 - observed * observed) / pairs);
  const double by_correlation = relaxations_required * time_constant(correlation) / segment_count;
  // Runs start empty, so a transient that outlasts the warm-up shows as a low first segment.
  const bool starts_low = first < -4.5 * deviation * std::sqrt(replications);
  return std::max(by_correlation, starts_low ? 2 * used : 0);
}

}  // namespace

void SettlingCheck::add(const Record& record) {
  durations_.push_back(increments(record.elapsed));
  levels_.resize(record.levels.size());
  for (std::size_t series = 0; series < levels_.size(); ++series) {
    levels_[series].push_back(increments(record.levels[series]));
  }
}

double SettlingCheck::warm_up_needed(double used) const {
  double needed = 0;
  for (const std::vector<Series>& areas : levels_) {
    needed = std::max(needed, needed_for(areas, durations_, used));
  }
  return needed;
}

}  // namespace queuegrid
