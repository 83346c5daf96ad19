#include "analytic/predictors/mixture.hpp"

#include <algorithm>

namespace queuegrid {
namespace {

using enum Quantity;

std::optional<double> find(const Figures& figures, Quantity quantity) {
  const auto found = figures.values.find(quantity);
  return found != figures.values.end() ? std::optional(found->second) : std::nullopt;
}

const Figures* figures_of(const Part& part) {
  if (!part.member || (part.queue->classes.size() == 1 && part.answer->classes.empty())) {
    return &part.answer->all;
  }
  return part.answer->classes.empty() ? nullptr : &part.answer->classes[*part.member];
}

/// Of its times.
double scale_of(const Part& part) {
  return service_moment(*part.queue, 1);
}

double rate_of(const Part& part) {
  if (part.member) {
    return part.queue->classes[*part.member].arrival_rate;
  }
  double rate = 0;
  for (const QueueClass& each : part.queue->classes) {
    rate += each.arrival_rate;
  }
  return rate;
}

}  // namespace

std::optional<double> Mixture::percentile(const Percentile& wanted) const {
  if (wanted.beyond < least_tail() || (wanted.of == workload && parts_[0].queue->central)) {
    return std::nullopt;
  }
  const Tail mixed = wanted.of == workload        ? tail(&Figures::workload_tail)
                     : wanted.of == response_time ? tail(&Figures::response_tail)
                                                  : tail(&Figures::waiting_tail);
  return mixed ? std::optional(tail_inverse(mixed, wanted.beyond, scale_of(parts_[0]))) : std::nullopt;
}

std::optional<double> Mixture::value(const Measure& measure) const {
  if (const auto wanted = percentile_of(measure)) {
    return percentile(*wanted);
  }
  const Quantity quantity = measure.quantity;
  switch (quantity) {
    case state:
      return mean(
          [&](const Figures& figures) {
            return figures.states && !parts_[0].queue->central
                       ? figures.states(static_cast<std::size_t>(measure.parameter))
                       : std::nullopt;
          },
          Over::copies);
    case response_time:
    case waiting_time:
    case preemptions:
      return mean(quantity, Over::completed_jobs);
    case response_time_variance:
      return variance();
    case waiting_jobs_variance:
      // Only Poisson arrivals split into independent streams.
      return copies() == 1 || (has_poisson_arrivals(*parts_[0].queue) && !parts_[0].queue->central)
                 ? sum(quantity)
                 : std::nullopt;
    case jobs:
    case waiting_jobs:
    case workload:
    case throughput:
      return sum(quantity);
    case utilization:
      return mean(quantity, Over::copies);
    default:
      return mean(quantity == loss ? blocking : quantity, Over::offered_jobs);
  }
}

std::vector<double> Mixture::curve(Quantity quantity) const {
  std::vector<double> points;
  if (quantity != response_time_p50 && quantity != waiting_time_p50) {
    return points;
  }
  if (const Tail mixed =
          tail(quantity == response_time_p50 ? &Figures::response_tail : &Figures::waiting_tail)) {
    for (const double level : curve_levels) {
      points.push_back(tail_inverse(mixed, 1 - level, scale_of(parts_[0])));
    }
  }
  return points;
}

std::optional<double> Mixture::missed(double deadline) const {
  return mean(
      [&](const Figures& figures) {
        const double lost = figures.lost_share();
        return figures.response_tail ? std::optional(lost + (1 - lost) * figures.response_tail(deadline))
                                     : std::nullopt;
      },
      Over::offered_jobs);
}

double Mixture::least_tail() const {
  double least = 0;
  for (const Part& part : parts_) {
    least = std::max(least, part.answer->all.least_tail);
  }
  return least;
}

double Mixture::copies() const {
  double total = 0;
  for (const Part& part : parts_) {
    total += part.copies;
  }
  return total;
}

std::optional<double> Mixture::mean(const Reading& read, Over over) const {
  double total = 0;
  double weights = 0;
  for (const Part& part : parts_) {
    const Figures* figures = figures_of(part);
    const auto reading = figures != nullptr ? read(*figures) : std::nullopt;
    if (!reading || parts_.size() == 1) {
      return reading;
    }
    const double weight = part.copies * (over == Over::copies ? 1 : rate_of(part)) *
                          (over == Over::completed_jobs ? 1 - figures->lost_share() : 1);
    total += weight * *reading;
    weights += weight;
  }
  return total / weights;
}

std::optional<double> Mixture::mean(Quantity quantity, Over over) const {
  return mean([quantity](const Figures& figures) { return find(figures, quantity); }, over);
}

std::optional<double> Mixture::sum(Quantity quantity) const {
  const auto each = mean(quantity, Over::copies);
  return each ? std::optional(*each * copies()) : std::nullopt;
}

std::optional<double> Mixture::variance() const {
  const double centre = mean(response_time, Over::completed_jobs).value_or(0);
  return mean(
      [centre](const Figures& figures) {
        const auto own = find(figures, response_time_variance);
        const double offset = find(figures, response_time).value_or(0) - centre;
        return own ? std::optional(*own + offset * offset) : std::nullopt;
      },
      Over::completed_jobs);
}

Tail Mixture::tail(Tail Figures::*which) const {
  const auto at = [this, which](double time) {
    return mean(
        [&](const Figures& figures) {
          return figures.*which ? std::optional((figures.*which)(time)) : std::nullopt;
        },
        Over::completed_jobs);
  };
  return at(0) ? Tail([at](double time) { return at(time).value_or(0); }) : Tail();
}

}  // namespace queuegrid
