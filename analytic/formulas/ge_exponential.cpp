#include "analytic/formulas/ge_exponential.hpp"

#include <algorithm>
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

/// The exponential systems that stand in for one with other service.
struct Rescaled {
  BatchSolution
      low;  ///< with the whole number of waiting places below the rescaled one, like the next above it
  BatchSolution high;
  double fraction = 0;  ///< of the way from the first to the second
  double stretch = 1;   ///< of the queue's length
};

std::optional<Rescaled> solve_rescaled(const BatchQueue& queue) {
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
  return Rescaled{*low, *high, fraction, v / z};
}

/// The probability of so many jobs, once the queue in `present` is stretched, or made to fit a finite room.
double stretched_state(const BatchQueue& queue, const std::vector<double>& present, double stretch,
                       std::size_t jobs) {
  if (jobs <= queue.servers || queue.waiting_room == 0) {
    return jobs <= queue.servers ? present[jobs] : 0;
  }
  const auto places = static_cast<double>(present.size() - 1 - queue.servers);
  const bool fills =
      queue.waiting_room && places * stretch > static_cast<double>(*queue.waiting_room) - stretch;
  const double width = fills ? places / static_cast<double>(queue.waiting_room.value_or(1)) : 1 / stretch;
  const double to = std::min(places, static_cast<double>(jobs - queue.servers) * width);
  const double from = std::min(places, static_cast<double>(jobs - queue.servers - 1) * width);
  double total = 0;
  for (auto place = static_cast<std::size_t>(from); static_cast<double>(place) < to; ++place) {
    const auto start = static_cast<double>(place);
    total += present[queue.servers + 1 + place] * (std::min(to, start + 1) - std::max(from, start));
  }
  return total;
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
  const auto rescaled = solve_rescaled(queue);
  if (!rescaled) {
    return std::nullopt;
  }
  const auto& [low, high, fraction, stretch] = *rescaled;
  BatchMeans means;
  means.blocking = std::pow(low.means.blocking, 1 - fraction) * std::pow(high.means.blocking, fraction);
  means.waiting_jobs = std::lerp(low.means.waiting_jobs, high.means.waiting_jobs, fraction) * stretch;
  means.immediate_service = std::lerp(low.means.immediate_service, high.means.immediate_service, fraction);
  means.throughput = queue.arrival_rate * (1 - means.blocking);
  means.jobs = means.waiting_jobs + means.throughput * queue.service.mean;
  means.waiting_time = means.waiting_jobs / means.throughput;
  means.response_time = means.waiting_time + queue.service.mean;
  return means;
}

StateLaw rescaled_states(const BatchQueue& queue) {
  return [queue,
          rescaled = std::make_shared<std::optional<Rescaled>>()](std::size_t jobs) -> std::optional<double> {
    std::optional<Rescaled>& known = *rescaled;
    if (!known) {
      known = solve_rescaled(queue);
    }
    if (!known) {
      return std::nullopt;
    }
    return std::lerp(stretched_state(queue, known->low.present, known->stretch, jobs),
                     stretched_state(queue, known->high.present, known->stretch, jobs), known->fraction);
  };
}

}  // namespace queuegrid
