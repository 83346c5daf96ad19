#include "analytic/formulas/renewal.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {

RenewalWait solve_gamma_arrivals(const GammaArrivalQueue& queue) {
  require_finite_positive("arrival_rate", queue.arrival_rate);
  require_finite_positive("service_rate", queue.service_rate);
  require_not_negative("arrival_scv", queue.arrival_scv);
  const auto servers = static_cast<double>(queue.servers);
  const double load = queue.arrival_rate / (servers * queue.service_rate);
  require_load_below_one(load);
  const double scv = queue.arrival_scv;
  // Of the probability that a gap has no departure, from servers that are a share z of all.
  const auto log_quiet = [&](double z) { return scv > 0 ? -std::log1p(scv * z / load) / scv : -z / load; };
  const auto excess = [&](double z) { return -std::expm1(log_quiet(z)) - z; };
  std::uintmax_t steps = 200;
  const auto [low, high] =
      boost::math::tools::toms748_solve([&](double z) { return z > 0 ? excess(z) / z : 1 / load - 1; }, 0.0,
                                        1.0, boost::math::tools::eps_tolerance<double>(), steps);
  const double root = (low + high) / 2;  // 1 - sigma
  // All terms are positive. They span more than a double can, so they are summed as logarithms.
  double log_sum = -std::log(root);
  double log_factor = 0;
  for (std::size_t busy = 1; busy <= queue.servers; ++busy) {
    const double z = static_cast<double>(busy) / servers;
    const double middle = (z + root) / 2;
    const double slope = std::abs(z - root) > 1e-6 * root
                             ? excess(z) / (root - z)
                             : 1 - std::exp(log_quiet(middle)) / (load + scv * middle);
    const double log_departure = std::log(-std::expm1(log_quiet(z)));
    log_factor += std::log((servers - static_cast<double>(busy) + 1) / static_cast<double>(busy)) +
                  log_departure - log_quiet(z);
    const double term = log_factor - log_departure + std::log(slope);
    log_sum = std::max(log_sum, term) + std::log1p(std::exp(-std::abs(log_sum - term)));
  }
  return {.probability = std::exp(-log_sum) / root, .rate = servers * queue.service_rate * root};
}

}  // namespace queuegrid
