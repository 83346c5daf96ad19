#include "analytic/formulas/ge_exponential.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <memory>
#include <numeric>

#include "analytic/numerics/law_integrals.hpp"

namespace queuegrid {
namespace {

constexpr double most_states = 5e6;

/// The waiting room that needs states. In a longer or unlimited one the weights fall geometrically.
double effective_room(const BatchQueue& queue) {
  const double load = queue.arrival_rate * queue.service.mean / static_cast<double>(queue.servers);
  const double negligible = load < 1 ? std::ceil(-50 / std::log1p(-queue.alpha * (1 - load))) + 1 : HUGE_VAL;
  if (queue.waiting_room && static_cast<double>(*queue.waiting_room + queue.servers) <= most_states) {
    return static_cast<double>(*queue.waiting_room);
  }
  return std::min(negligible, queue.waiting_room ? static_cast<double>(*queue.waiting_room) : HUGE_VAL);
}

/// The tail of a time that ends after a random number N of steps of a Poisson clock. `outlasts[n]` is
/// P(N > n), and beyond its end falls by the factor `decay` a step.
Tail stepped_tail(std::vector<double> outlasts, double decay, double step_rate) {
  return [outlasts = std::make_shared<const std::vector<double>>(std::move(outlasts)), decay,
          step_rate](double time) {
    const double mean = step_rate * time;
    if (mean == 0) {
      return outlasts->front();
    }
    const auto size = static_cast<double>(outlasts->size());
    const double reach = 12 * std::sqrt(mean) + 40;  // holds all but 1e-30 of the Poisson law
    double total = 0;
    const auto last = static_cast<std::size_t>(std::min(size, mean + reach));
    for (auto steps = static_cast<std::size_t>(std::clamp(mean - reach, 0.0, size)); steps < last; ++steps) {
      total += (*outlasts)[steps] * boost::math::gamma_p_derivative(static_cast<double>(steps) + 1, mean);
    }
    if (decay > 0 && outlasts->back() > 0) {
      // The geometric rest in closed form; long double holds decay^-size where a double overflows.
      const long double rest = boost::math::gamma_p<long double, long double>(size, mean * decay);
      if (rest > 0) {
        total +=
            outlasts->back() *
            static_cast<double>(std::exp(std::log(rest) - mean * (1 - decay) - (size - 1) * std::log(decay)));
      }
    }
    return total;
  };
}

/// The variance of the number present, given that it is at least `least`.
double variance_from(const std::vector<double>& present, std::size_t least) {
  double mass = 0;
  double mean = 0;
  for (std::size_t count = least; count < present.size(); ++count) {
    mass += present[count];
    mean += static_cast<double>(count) * present[count];
  }
  double variance = 0;
  for (std::size_t count = least; mass > 0 && count < present.size(); ++count) {
    variance += std::pow(static_cast<double>(count) - mean / mass, 2) * present[count] / mass;
  }
  return variance;
}

}  // namespace

std::optional<BatchSolution> solve_ge_exponential(const BatchQueue& queue) {
  check_domain(queue);
  const double room = effective_room(queue);
  if (room + static_cast<double>(queue.servers) > most_states) {
    return std::nullopt;
  }
  const double batch_load = queue.alpha * queue.arrival_rate * queue.service.mean;
  const auto busy = [&](std::size_t count) { return static_cast<double>(std::min(count, queue.servers)); };
  std::vector<double> logarithms(queue.servers + static_cast<std::size_t>(room) + 1);
  for (std::size_t count = 1; count < logarithms.size(); ++count) {
    logarithms[count] =
        logarithms[count - 1] + std::log((batch_load + (1 - queue.alpha) * busy(count - 1)) / busy(count));
  }
  BatchSolution solution = read_out(queue, from_logarithms(std::move(logarithms)));
  if (!queue.waiting_room || room < static_cast<double>(*queue.waiting_room)) {
    solution.full = solution.means.blocking = 0;
  }
  return solution;
}

GeExponentialTimes ge_exponential_times(const BatchQueue& queue, const BatchSolution& solution) {
  // Count in departures from m busy servers. A task that finds j >= m waits for j - m + 1 of them, and then
  // each further one is its own with probability 1/m.
  const auto servers = static_cast<double>(queue.servers);
  const double step_rate = servers / queue.service.mean;
  const double accepted = std::accumulate(solution.found.begin(), solution.found.end(), 0.0);
  std::vector<double> waits_for(solution.found.size() - queue.servers + 1);
  for (std::size_t count = 0; count < solution.found.size(); ++count) {
    waits_for[count + 1 - std::min(count + 1, queue.servers)] += solution.found[count] / accepted;
  }
  std::vector<double> waiting(waits_for.size());
  for (std::size_t steps = waiting.size() - 1; steps-- > 0;) {
    waiting[steps] = waiting[steps + 1] + waits_for[steps + 1];
  }
  const double mean_steps = std::accumulate(waiting.begin(), waiting.end(), 0.0);
  std::vector<double> present = waiting;
  double in_service = 0;
  double step_variance = 0;
  for (std::size_t steps = 0; steps < present.size(); ++steps) {
    in_service = in_service * (1 - 1 / servers) + waits_for[steps];
    present[steps] += in_service;
    step_variance += waits_for[steps] * std::pow(static_cast<double>(steps) - mean_steps, 2);
  }
  return {.waiting = stepped_tail(std::move(waiting), 0, step_rate),
          .response = stepped_tail(std::move(present), 1 - 1 / servers, step_rate),
          .response_variance =
              (step_variance + mean_steps) / (step_rate * step_rate) + std::pow(queue.service.mean, 2)};
}

std::optional<BatchMeans> rescale_ge_exponential(const BatchQueue& queue) {
  const auto base = solve_ge_exponential(queue);
  if (!base) {
    return std::nullopt;
  }
  const double alpha = queue.alpha;
  const double scv = queue.service.scv;
  const auto servers = static_cast<double>(queue.servers);
  // z and v scale the variance of the busy servers and of the queue. The service law matters only as far as
  // the count takes longer than one service (t0, t1) to cross its range.
  const double t0 = 3 * alpha * variance_from(base->present, 0) / servers;
  const double t1 = 2 * alpha * variance_from(base->present, queue.servers) / servers;
  const double z = 1 / alpha + (1 / alpha - 1) * (2 * mean_minimum_ratio(queue.service) - 1) * t0 / (t0 + 1) *
                                   servers * alpha / (servers * alpha + 1);
  const double v = 1 / alpha + (scv - 1) / 2 * t1 / (t1 + (1 + scv) / 2);

  BatchQueue below = queue;
  below.alpha = std::min(1.0, 1 / z);
  BatchQueue above = below;
  double fraction = 0;
  if (queue.waiting_room) {
    const double room = static_cast<double>(*queue.waiting_room) * z / v;
    fraction = room - std::floor(room);
    below.waiting_room = static_cast<std::size_t>(room);
    above.waiting_room = static_cast<std::size_t>(room) + 1;
  }
  const auto low = solve_ge_exponential(below);
  const auto high = solve_ge_exponential(above);
  if (!low || !high) {
    return std::nullopt;
  }
  BatchMeans means;
  means.blocking = std::pow(low->means.blocking, 1 - fraction) * std::pow(high->means.blocking, fraction);
  means.waiting_jobs = std::lerp(low->means.waiting_jobs, high->means.waiting_jobs, fraction) * v / z;
  means.immediate_service = std::lerp(low->means.immediate_service, high->means.immediate_service, fraction);
  means.throughput = queue.arrival_rate * (1 - means.blocking);
  means.jobs = means.waiting_jobs + means.throughput * queue.service.mean;
  means.waiting_time = means.waiting_jobs / means.throughput;
  means.response_time = means.waiting_time + queue.service.mean;
  return means;
}

}  // namespace queuegrid
