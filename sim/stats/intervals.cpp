#include "sim/stats/intervals.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>

#include "sim/planning/run_length.hpp"

namespace queuegrid {

void Intervals::add(const Record& record) {
  ++replications_;
  jobs_ += record.measured;
  job_squares_ += std::pow(static_cast<double>(record.measured), 2);
  duration_ += record.duration;
  // Unequal replications count as fewer equal ones (Satterthwaite).
  degrees_ = std::pow(static_cast<double>(jobs_), 2) / job_squares_ - 1;
  t_value_ = degrees_ > 0.5 ? quantile(boost::math::students_t(degrees_), 0.975) : 0;
}

Estimate Intervals::with_interval(double value, double square_sum) const {
  const double error = t_value_ > 0 ? std::sqrt(square_sum * (degrees_ + 1) / degrees_) : 0;
  return {.value = value,
          .half_width = t_value_ * error,
          .standard_error = error,
          .degrees_of_freedom = std::max(1.0, degrees_)};
}

std::optional<Estimate> Intervals::percentile(const PooledHistogram& histogram, double level,
                                              bool exhaustive) const {
  if (histogram.count() == 0) {
    return std::nullopt;
  }
  // Woodruff's method: an interval for the share below the value, read back through the distribution.
  const PooledHistogram::Reading reading = histogram.quantile(level);
  Estimate estimate = with_interval(reading.value, reading.square_sum / std::pow(histogram.count(), 2));
  const double share_error = estimate.standard_error;
  const auto reach = [&](double errors) {
    return std::max(histogram.quantile(level + errors * share_error).value - reading.value,
                    reading.value - histogram.quantile(level - errors * share_error).value);
  };
  constexpr double far = 6;  // beside an atom the interval does not grow in proportion
  const double half_width = reach(t_value_) + (exhaustive ? reading.span : reading.error);
  estimate.half_width = half_width;
  estimate.standard_error = std::max(half_width / std::max(1.0, t_value_), reach(far) / far);
  if (!exhaustive && (level + far * share_error >= 1 || (1 - level) * histogram.count() < 30)) {
    estimate.trust = Trust::rough;
  }
  return estimate;
}

void allow_for(const BlindSpots& blind, const QuantityTraits& traits, Estimate& estimate) {
  constexpr double widest_firm = 0.2;
  if ((estimate.value == 0 && !traits.percentile) || (traits.is_share() && estimate.value > 1 - rounding)) {
    estimate.half_width = estimate.standard_error = std::min(1.0, blind.unseen_share) * blind.event_size;
    estimate.value = std::min(1.0, estimate.value);
    return;
  }
  double half_width = estimate.half_width.value_or(0);
  const double room = traits.is_share() ? std::min(estimate.value, 1 - estimate.value) : estimate.value;
  if (half_width > widest_firm * room || blind.observations < 100) {
    estimate.trust = Trust::rough;
  }
  half_width += blind.bias > rounding ? blind.bias * estimate.value : 0;
  estimate.half_width = half_width > rounding * estimate.value ? half_width : 0;
  // A few observations of a kind never seen could have moved the value this far.
  const double unseen = estimate.value * (10 / std::max(1.0, blind.observations) + blind.bias);
  estimate.standard_error = std::max(estimate.standard_error, unseen);
}

void allow_for_rarity(double beyond, double memory, std::optional<Estimate>& estimate) {
  constexpr double fewest_beyond = 10;
  if (beyond < std::max(fewest_beyond, memory)) {
    estimate.reset();
  } else if (estimate && beyond < spells_beyond * memory / 2) {
    estimate->trust = std::min(estimate->trust, Trust::rough);
  }
}

}  // namespace queuegrid
