#pragma once

// 95% confidence intervals for ratios, variances and percentiles, from independent replications.
//
// A mean is a ratio of sums over all replications, and its error comes from their spread, with Student's t.
// Replications of unequal length count as fewer equal ones (Satterthwaite), and percentiles use Woodruff's
// method. allow_for() then widens an interval for what the spread cannot show. See docs/statistics.md.

#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "model/system/metrics.hpp"
#include "model/system/results.hpp"
#include "sim/measure/record.hpp"

namespace queuegrid {

/// Rounding errors up to this, relative to the value, are not shown.
inline constexpr double rounding = 1e-9;

/// Intervals from independent replications of any lengths. Each method takes a row for every replication
/// added, and functions that read sums from a row. It gives nothing where the denominator is 0.
class Intervals {
 public:
  void add(const Record& record);

  [[nodiscard]] std::uint64_t jobs() const { return jobs_; }
  [[nodiscard]] std::size_t replications() const { return replications_; }
  [[nodiscard]] double duration() const { return duration_; }

  template <class Row, class Top, class Bottom>
  [[nodiscard]] std::optional<Estimate> ratio(const std::vector<Row>& rows, Top top, Bottom bottom) const {
    const double bottoms = total(rows, bottom);
    if (bottoms == 0) {
      return std::nullopt;
    }
    const double value = total(rows, top) / bottoms;
    return with_interval(value, total(rows, [&](const Row& row) {
                           return std::pow((top(row) - value * bottom(row)) / bottoms, 2);
                         }));
  }

  /// The variance, or with `relative` the scv, by the delta method.
  template <class Row, class Squares, class Top, class Bottom>
  [[nodiscard]] std::optional<Estimate> variance(const std::vector<Row>& rows, Squares squares, Top top,
                                                 Bottom bottom, bool relative = false) const {
    const double bottoms = total(rows, bottom);
    const double mean = total(rows, top) / bottoms;
    const double second = total(rows, squares) / bottoms;
    if (bottoms == 0 || (relative && mean == 0)) {
      return std::nullopt;
    }
    if (second - mean * mean <= rounding * second) {
      return with_interval(0, 0);
    }
    const double scale = relative ? 1 / (mean * mean) : 1;
    const double slope = 2 * (relative ? second / mean : mean);
    return with_interval(
        scale * (second - mean * mean), total(rows, [&](const Row& row) {
          return std::pow(
              scale * (squares(row) - second * bottom(row) - slope * (top(row) - mean * bottom(row))) /
                  bottoms,
              2);
        }));
  }

  /// With `exhaustive`, the values are all that there are, and the half-width bounds the error of binning
  /// them.
  [[nodiscard]] std::optional<Estimate> percentile(const PooledHistogram& histogram, double level,
                                                   bool exhaustive) const;

  template <class Row, class Column>
  [[nodiscard]] static double total(const std::vector<Row>& rows, Column column) {
    double sum = 0;
    for (const Row& row : rows) {
      sum += column(row);
    }
    return sum;
  }

 private:
  /// From the sum over replications of their squared contributions to the error.
  [[nodiscard]] Estimate with_interval(double value, double square_sum) const;

  std::size_t replications_ = 0;
  std::uint64_t jobs_ = 0;
  double job_squares_ = 0;
  double duration_ = 0;
  double degrees_ = 0;  ///< of freedom
  double t_value_ = 0;  ///< Student's, for 95%
};

/// What the spread between replications cannot show.
struct BlindSpots {
  double unseen_share = 1;  ///< an upper bound on the share of events that were never seen
  double event_size = 1;    ///< of such an event, in the metric's unit
  double observations = 0;
  double bias = 0;  ///< a bound, relative to the value: rounding, and periods cut off
};

/// Widens the interval by them, and marks it rough if it is too wide for its mean to be nearly normal.
void allow_for(const BlindSpots& blind, const QuantityTraits& traits, Estimate& estimate);

/// For a percentile with `beyond` observations above it, of which `memory` may come in one spell of
/// congestion. With too few spells its interval is rough. With almost none the run cannot show it, and it is
/// dropped.
void allow_for_rarity(double beyond, double memory, std::optional<Estimate>& estimate);

}  // namespace queuegrid
