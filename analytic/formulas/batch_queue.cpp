#include "analytic/formulas/batch_queue.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {

void check_domain(const BatchQueue& queue) {
  require_finite_positive("arrival_rate", queue.arrival_rate);
  require_finite_positive("alpha", queue.alpha);
  require_not_negative("1 - alpha", 1 - queue.alpha);
  require_finite_positive("mean service", queue.service.mean);
  require_finite_positive("servers", static_cast<double>(queue.servers));
  if (!queue.waiting_room) {
    require_load_below_one(queue.arrival_rate * queue.service.mean / static_cast<double>(queue.servers));
  }
}

BatchSolution read_out(const BatchQueue& queue, std::vector<double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  BatchSolution solution{.present = std::move(weights)};
  BatchMeans& means = solution.means;
  const std::size_t capacity = solution.present.size() - 1;
  double reach = 0;  // the probability that a batch has a task that finds `count` present
  double accepted = 0;
  for (std::size_t count = 0; count <= capacity; ++count) {
    const double probability = solution.present[count] /= total;
    reach = (1 - queue.alpha) * reach + probability;
    means.jobs += static_cast<double>(count) * probability;
    if (count < capacity) {
      solution.found.push_back(queue.alpha * reach);
      accepted += queue.alpha * reach;
    }
    if (count < queue.servers) {
      means.immediate_service = accepted;
      solution.idle_server += probability;
    } else {
      means.waiting_jobs += static_cast<double>(count - queue.servers) * probability;
    }
  }
  for (std::size_t count = 0; count <= capacity; ++count) {
    const double deviation = static_cast<double>(count - std::min(count, queue.servers)) - means.waiting_jobs;
    solution.waiting_jobs_variance += deviation * deviation * solution.present[count];
  }
  solution.full = solution.present.back();
  means.blocking = reach;
  means.throughput = queue.arrival_rate * accepted;
  means.waiting_time = means.waiting_jobs / means.throughput;
  means.response_time = means.jobs / means.throughput;
  return solution;
}

std::vector<double> from_logarithms(std::vector<double> logarithms) {
  const double largest = std::ranges::max(logarithms);
  for (double& value : logarithms) {
    value = std::exp(value - largest);
  }
  return logarithms;
}

}  // namespace queuegrid
