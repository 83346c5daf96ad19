#include "analytic/formulas/two_moment.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/mmn.hpp"
#include "analytic/numerics/domain.hpp"
#include "analytic/numerics/law_integrals.hpp"

namespace queuegrid {
namespace {

/// Arrivals smoother than Poisson. As in Hayward's approximation, the system behaves like an M/M/m/K one with
/// servers and load divided by the peakedness, and here with the room divided by the queue's variability too.
std::optional<GeneralQueueMeans> approximate_smooth_finite(const GeneralQueue& queue,
                                                           std::size_t waiting_room) {
  constexpr double least_variability = 0.02;  // keeps the scaled system finite for D/D/m
  const double peakedness =
      std::max(least_variability, 1 + (queue.arrival_scv - 1) * mean_minimum_ratio(queue.service));
  const double variability = std::max(least_variability, (queue.arrival_scv + queue.service.scv) / 2);
  const double servers = static_cast<double>(queue.servers) / peakedness;
  const double room = static_cast<double>(waiting_room) / variability;
  const double load = queue.arrival_rate * queue.service.mean / static_cast<double>(queue.servers);
  double blocking = 1;
  double waiting_jobs = 0;
  for (const double whole_servers : {std::floor(servers), std::floor(servers) + 1}) {
    for (const double whole_room : {std::floor(room), std::floor(room) + 1}) {
      const auto corner = solve_ge_exponential({.arrival_rate = load * whole_servers,
                                                .servers = static_cast<std::size_t>(whole_servers),
                                                .waiting_room = static_cast<std::size_t>(whole_room)});
      if (!corner) {
        return std::nullopt;
      }
      const double share = (1 - std::abs(servers - whole_servers)) * (1 - std::abs(room - whole_room));
      blocking *= std::pow(corner->means.blocking, share);
      waiting_jobs += share * corner->means.waiting_jobs * variability;
    }
  }
  return GeneralQueueMeans{.waiting_time = waiting_jobs / (queue.arrival_rate * (1 - blocking)),
                           .blocking = blocking};
}

}  // namespace

double variability_factor(double load, double arrival_scv, double service_scv) {
  require_not_negative("load", load);
  require_not_negative("arrival_scv", arrival_scv);
  require_not_negative("service_scv", service_scv);
  const double sum = arrival_scv + service_scv;
  if (sum == 0) {
    return 0;
  }
  const double exponent = arrival_scv < 1 ? 2 * std::pow(1 - arrival_scv, 2) / (3 * load * sum)
                                          : (arrival_scv - 1) / (arrival_scv + 4 * service_scv);
  return sum / 2 * std::exp(-(1 - load) * exponent);
}

std::optional<GeneralQueueMeans> approximate_general_queue(const GeneralQueue& queue) {
  require_finite_positive("mean service", queue.service.mean);
  require_not_negative("arrival_scv", queue.arrival_scv);
  if (!queue.waiting_room) {
    const double load = queue.arrival_rate * queue.service.mean / static_cast<double>(queue.servers);
    const MmnSolution markov = solve_mmn({queue.arrival_rate, 1 / queue.service.mean, queue.servers});
    return GeneralQueueMeans{.waiting_time = markov.waiting_time *
                                             variability_factor(load, queue.arrival_scv, queue.service.scv)};
  }
  if (queue.arrival_scv < 1) {
    return approximate_smooth_finite(queue, *queue.waiting_room);
  }
  const auto bursty = rescale_ge_exponential(
      {queue.arrival_rate, ge_alpha(queue.arrival_scv), queue.service, queue.servers, queue.waiting_room});
  return bursty ? std::optional(GeneralQueueMeans{bursty->waiting_time, bursty->blocking}) : std::nullopt;
}

}  // namespace queuegrid
