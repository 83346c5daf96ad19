#include "sim/stats/estimator.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <limits>

#include "sim/stats/vm_meters.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// An interval wider than this share of its value comes from a mean too skewed to be taken as normal.
constexpr double widest_firm = 0.2;
/// Rounding errors up to this, relative to the value, are not shown.
constexpr double rounding = 1e-9;

bool is_about_waiting(Quantity quantity) {
  return quantity >= waiting_time && quantity <= waiting_jobs_variance && quantity != Quantity::jobs;
}

/// Whether the quantity cannot be anything but 0 at this VM.
bool is_always_zero(Quantity quantity, const Vm& vm) {
  const bool nobody_waits =
      vm.discipline == Discipline::ps ||
      (vm.waiting_room == 0 && (vm.cores == 1 || !traits_of(vm.discipline).head_of_line));
  return ((quantity == blocking || quantity == loss) && !vm.waiting_room) ||
         (is_about_waiting(quantity) && nobody_waits);
}

/// Whether a replay of job lists draws any random number.
bool replay_is_random(const Scenario& scenario) {
  return std::ranges::any_of(scenario.sources, [&](const Source& source) {
    const bool random_arrivals = !source.list && (source.arrivals.scv > 0 || source.count > 1);
    return random_arrivals || (source.work && source.work->scv > 0) || scenario.vms[source.vm].count > 1;
  });
}

}  // namespace

Estimator::Estimator(const Scenario& scenario, const RunNeeds& needs)
    : scenario_(&scenario),
      needs_(needs.vms),
      replay_(replays_job_list(scenario)),
      replay_is_random_(replay_ && replay_is_random(scenario)) {
  for (const Vm& vm : scenario.vms) {
    first_pools_.push_back(pools_.size());
    services_.push_back(typical_service(scenario, vm));
    pools_.resize(pools_.size() + 1 + vm.classes.size(), {.cores = static_cast<double>(vm.count * vm.cores)});
    pools_.resize(pools_.size() + (vm.count > 1 ? vm.count : 0), {.cores = static_cast<double>(vm.cores)});
  }
}

void Estimator::add(const Record& record) {
  for (std::size_t index = 0; index < pools_.size(); ++index) {
    const Tally& tally = record.tallies.at(index);
    pools_[index].rows.push_back({tally.sums, tally.areas, tally.waits.zeros(), record.duration,
                                  record.duration * pools_[index].cores});
    pools_[index].responses.add(tally.responses);
    pools_[index].waits.add(tally.waits);
  }
  ++replications_;
  jobs_ += record.measured;
  job_squares_ += std::pow(static_cast<double>(record.measured), 2);
  end_time_ = std::max(end_time_, record.end_time);
  // Unequal replications count as fewer equal ones (Satterthwaite).
  degrees_ = std::pow(static_cast<double>(jobs_), 2) / job_squares_ - 1;
  t_value_ = degrees_ > 0.5 ? quantile(boost::math::students_t(degrees_), 0.975) : 0;
}

double Estimator::clock_error(std::size_t vm) const {
  return std::numeric_limits<double>::epsilon() * end_time_ / services_[vm];
}

const Estimator::Pool& Estimator::pool_of(const Metric& metric) const {
  const std::size_t whole = first_pools_[metric.vm];
  if (metric.scope == Scope::vm) {
    return pools_[whole];
  }
  return pools_[whole + 1 + metric.member +
                (metric.scope == Scope::copy ? scenario_->vms[metric.vm].classes.size() : 0)];
}

Estimate Estimator::with_interval(double value, double square_sum) const {
  const double error = t_value_ > 0 ? std::sqrt(square_sum * (degrees_ + 1) / degrees_) : 0;
  return {.value = value,
          .half_width = t_value_ * error,
          .standard_error = error,
          .degrees_of_freedom = std::max(1.0, degrees_)};
}

std::optional<Estimate> Estimator::ratio(const Pool& pool, Column top, Column bottom) const {
  double tops = 0;
  double bottoms = 0;
  for (const Row& row : pool.rows) {
    tops += top(row);
    bottoms += bottom(row);
  }
  if (bottoms == 0) {
    return std::nullopt;
  }
  double squares = 0;
  for (const Row& row : pool.rows) {
    squares += std::pow((top(row) - tops / bottoms * bottom(row)) / bottoms, 2);
  }
  return with_interval(tops / bottoms, squares);
}

std::optional<Estimate> Estimator::variance(const Pool& pool, Column squares, Column top,
                                            Column bottom) const {
  const auto mean = ratio(pool, top, bottom);
  const auto second = ratio(pool, squares, bottom);
  if (!mean || !second) {
    return std::nullopt;
  }
  const double value = second->value - mean->value * mean->value;
  if (value <= rounding * second->value) {
    return with_interval(0, 0);
  }
  // The delta method: each replication's first-order effect on the second moment less the squared mean.
  double bottoms = 0;
  double effects = 0;
  for (const Row& row : pool.rows) {
    bottoms += bottom(row);
    effects += std::pow(
        squares(row) - second->value * bottom(row) - 2 * mean->value * (top(row) - mean->value * bottom(row)),
        2);
  }
  return with_interval(value, effects / (bottoms * bottoms));
}

std::optional<Estimate> Estimator::percentile(const PooledHistogram& histogram, double level) const {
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
  const double half_width = reach(t_value_) + (replay_ ? reading.span : reading.error);
  estimate.half_width = half_width;
  estimate.standard_error = std::max(half_width / std::max(1.0, t_value_), reach(far) / far);
  if (!replay_ && (level + far * share_error >= 1 || (1 - level) * histogram.count() < 30)) {
    estimate.trust = Trust::rough;
  }
  return estimate;
}

std::optional<Estimate> Estimator::raw_estimate(const Metric& metric) const {
  const Pool& pool = pool_of(metric);
  if (const auto wanted = traits_of(metric.quantity).percentile) {
    return percentile(wanted->of == response_time ? pool.responses : pool.waits, wanted->level);
  }
  const Column done = [](const Row& row) { return row.sums.done; };
  const Column offered = [](const Row& row) { return row.sums.done + row.sums.lost; };
  const Column duration = [](const Row& row) { return row.duration; };
  const Column responses = [](const Row& row) { return row.sums.response; };
  const Column waiting = [](const Row& row) { return row.areas.waiting; };
  switch (metric.quantity) {
    case response_time:
      return ratio(pool, responses, done);
    case response_time_variance:
      return variance(
          pool, [](const Row& row) { return row.sums.response_squares; }, responses, done);
    case waiting_time:
      return ratio(
          pool, [](const Row& row) { return row.sums.waiting; }, done);
    case Quantity::jobs:
      return ratio(
          pool, [](const Row& row) { return row.areas.jobs; }, duration);
    case waiting_jobs:
      return ratio(pool, waiting, duration);
    case waiting_jobs_variance:
      return variance(
          pool, [](const Row& row) { return row.areas.waiting_squares; }, waiting, duration);
    case workload:
      return ratio(
          pool, [](const Row& row) { return row.areas.workload; }, duration);
    case utilization:
      return ratio(
          pool, [](const Row& row) { return row.areas.busy_cores; },
          [](const Row& row) { return row.core_seconds; });
    case throughput:
      return ratio(pool, done, duration);
    case immediate_service:
      return ratio(
          pool, [](const Row& row) { return row.immediate; }, offered);
    case deadline_miss:
      return ratio(
          pool, [](const Row& row) { return row.sums.missed; }, offered);
    default:
      return ratio(
          pool, [](const Row& row) { return row.sums.lost; }, offered);
  }
}

void Estimator::allow_for_the_unseen(Estimate& estimate, const Metric& metric) const {
  double offered = 0;
  for (const Row& row : pool_of(metric).rows) {
    offered += row.sums.done + row.sums.lost;
  }
  const QuantityTraits& traits = traits_of(metric.quantity);
  const bool is_share = traits.unit == "1";
  const bool at_one = is_share && estimate.value > 1 - rounding;
  double half_width = estimate.half_width.value_or(0);
  if ((estimate.value == 0 && !traits.percentile) || at_one) {
    // The rule of three, on independent observations. An unseen event is given the size of one job.
    double bound = std::min(1.0, 3 * needs_[metric.vm].memory / std::max(1.0, offered));
    bound *= traits.unit.starts_with('s') ? services_[metric.vm] : 1;
    bound *= traits.unit == "s^2" ? services_[metric.vm] : 1;
    bound /= traits.unit == "1/s" ? services_[metric.vm] : 1;
    estimate.half_width = estimate.standard_error = bound;
    estimate.value = std::min(1.0, estimate.value);
    return;
  }
  const double room = is_share ? std::min(estimate.value, 1 - estimate.value) : estimate.value;
  if (half_width > widest_firm * room || offered < 100) {
    estimate.trust = Trust::rough;
  }
  if (const double error = clock_error(metric.vm); error > rounding) {
    half_width += error * estimate.value;
  }
  estimate.half_width = half_width > rounding * estimate.value ? half_width : 0;
  // A few jobs of a kind never seen could have moved the value this far.
  const double unseen = estimate.value * (10 / std::max(1.0, offered) + clock_error(metric.vm));
  estimate.standard_error = std::max(estimate.standard_error, unseen);
}

std::optional<Estimate> Estimator::estimate(const Metric& metric) const {
  std::optional<Estimate> estimate = raw_estimate(metric);
  if (!estimate) {
    return estimate;
  }
  if (replay_is_random_) {
    estimate->half_width.reset();
    estimate->trust = Trust::none;
  } else if (!replay_ &&
             !(estimate->value == 0 && is_always_zero(metric.quantity, scenario_->vms[metric.vm]))) {
    allow_for_the_unseen(*estimate, metric);
  }
  return estimate;
}

}  // namespace queuegrid
