#include "analytic/formulas/fixed_work.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "analytic/formulas/batch_queue.hpp"
#include "analytic/numerics/banded_chain.hpp"
#include "analytic/numerics/domain.hpp"

namespace queuegrid {
namespace {

std::vector<double> normalised(std::vector<double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) {
    weight /= total;
  }
  return weights;
}

Spread poisson_spread(double mean) {
  const double reach = 10 * std::sqrt(mean) + 30;
  Spread counts{static_cast<std::size_t>(std::max(0.0, mean - reach)), {0}};
  while (static_cast<double>(counts.end()) < mean + reach) {
    counts.weights.push_back(counts.weights.back() + std::log(mean / static_cast<double>(counts.end())));
  }
  counts.weights = normalised(from_logarithms(std::move(counts.weights)));
  counts.prune();
  return counts;
}

/// The law of the number waiting.
std::optional<std::vector<double>> solve_crommelin(const Spread& arrivals, double load, std::size_t servers) {
  // Its tail falls at least by the factor `load` a job.
  const double length = std::ceil(-46 / std::log(load)) + static_cast<double>(arrivals.weights.size());
  if (length * static_cast<double>(arrivals.weights.size()) > most_band_entries) {
    return std::nullopt;
  }
  std::vector<Spread> rows(static_cast<std::size_t>(length));
  for (std::size_t waiting = 0; waiting < rows.size(); ++waiting) {
    const auto next = [&](std::size_t come) {
      return std::min(rows.size() - 1, std::max(waiting + come, servers) - servers);
    };
    Spread& row = rows[waiting];
    row.cover(next(arrivals.first), next(arrivals.end() - 1) + 1);
    for (std::size_t come = arrivals.first; come < arrivals.end(); ++come) {
      row.weights[next(come) - row.first] += arrivals.at(come);
    }
  }
  auto logarithms = stationary_logarithms(std::move(rows));
  return logarithms ? std::optional(normalised(from_logarithms(std::move(*logarithms)))) : std::nullopt;
}

/// A job waits longer than x if at least k c jobs wait or arrive within k D - x, where k D is the next
/// multiple of the service time after x.
Tail franx_tail(const FixedWorkQueue& queue, std::vector<double> waiting) {
  std::partial_sum(waiting.rbegin(), waiting.rend(), waiting.rbegin());
  return [queue, at_least = std::make_shared<const std::vector<double>>(std::move(waiting))](double time) {
    const double turns = std::floor(time / queue.service) + 1;
    const Spread arrivals =
        poisson_spread(std::max(1e-300, queue.arrival_rate * (turns * queue.service - time)));
    double total = 0;
    for (std::size_t come = arrivals.first; come < arrivals.end(); ++come) {
      const double lacking =
          std::max(0.0, turns * static_cast<double>(queue.servers) - static_cast<double>(come));
      total += lacking < static_cast<double>(at_least->size())
                   ? arrivals.at(come) * (*at_least)[static_cast<std::size_t>(lacking)]
                   : 0;
    }
    return total;
  };
}

}  // namespace

std::optional<FixedWorkSolution> solve_fixed_work(const FixedWorkQueue& queue) {
  require_finite_positive("arrival_rate", queue.arrival_rate);
  require_finite_positive("service", queue.service);
  const double load = queue.arrival_rate * queue.service / static_cast<double>(queue.servers);
  require_load_below_one(load);
  const Spread arrivals = poisson_spread(queue.arrival_rate * queue.service);
  const auto waiting = solve_crommelin(arrivals, load, queue.servers);
  if (!waiting) {
    return std::nullopt;
  }
  double mean = 0;
  double pairs = 0;
  for (std::size_t count = 1; count < waiting->size(); ++count) {
    mean += static_cast<double>(count) * (*waiting)[count];
    pairs += static_cast<double>(count * (count - 1)) * (*waiting)[count];
  }
  const Tail wait = franx_tail(queue, *waiting);
  // The jobs waiting are the Poisson arrivals during one wait.
  return FixedWorkSolution{
      .waiting_time = mean / queue.arrival_rate,
      .waiting_time_variance = std::max(0.0, pairs - mean * mean) / (queue.arrival_rate * queue.arrival_rate),
      .waiting_jobs_variance = pairs + mean - mean * mean,
      .tails = {wait, [wait, service = queue.service](
                          double time) { return time < service ? 1 : wait(time - service); }},
      .states = [arrivals, earlier = listed_states(*waiting)](std::size_t jobs) {
        double total = 0;
        for (std::size_t come = arrivals.first; come < std::min(arrivals.end(), jobs + 1); ++come) {
          total += arrivals.at(come) * earlier(jobs - come).value_or(0);
        }
        return total;
      }};
}

}  // namespace queuegrid
