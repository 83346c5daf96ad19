#include "analytic/formulas/farm.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/formulas/mmn.hpp"
#include "analytic/numerics/domain.hpp"
#include "model/base/roots.hpp"

namespace queuegrid {
namespace {

double all_busy(const Farm& farm) {
  const std::size_t servers = farm.queues * farm.servers;
  return solve_mmn({farm.load * static_cast<double>(servers), 1, servers}).wait_probability;
}

/// With s(k) the share of queues that have k jobs or more, the flows between k - 1 and k balance:
/// a (s(k-1)^d - s(k)^d) = min(k, m) (s(k) - s(k+1)). From s(m), this gives what s(0) would be.
double share_at_zero(const Farm& farm, double choices, double full) {
  const double offered = farm.load * static_cast<double>(farm.servers);
  double share = full;
  double step = full - farm.load * std::pow(full, choices);
  for (std::size_t jobs = farm.servers; jobs > 0 && share < 2; --jobs) {
    const double flow = static_cast<double>(jobs) * step / offered;
    const double power = std::pow(share, choices);
    step = flow > power ? std::pow(power + flow, 1 / choices) - share
                        : share * std::expm1(std::log1p(flow / power) / choices);
    share += step;
  }
  return share;
}

}  // namespace

double shortest_queue_wait(const Farm& farm) {
  // A job that finds j others waiting in all sits behind j / queues of them, rounded down.
  return all_busy(farm) / static_cast<double>(farm.servers) /
         -std::expm1(static_cast<double>(farm.queues) * std::log(farm.load));
}

double power_of_d_wait(const Farm& farm, std::size_t choices) {
  require_finite_positive("load", farm.load);
  require_load_below_one(farm.load);
  require_finite_positive("choices - 1", static_cast<double>(choices) - 1);
  const auto power = static_cast<double>(choices);
  const Bracket log_full =
      bisect([&](double log) { return share_at_zero(farm, power, std::exp(log)) < 1; }, {-700, 0});
  double waiting = 0;
  double share = std::exp(log_full.low);
  do {
    share = farm.load * std::pow(share, power);
    waiting += share;
  } while (share > 1e-17 * waiting);
  return waiting / (farm.load * static_cast<double>(farm.servers));
}

double idle_queue_wait(const Farm& farm) {
  const double busy = all_busy(farm);
  const double full =
      solve_mmn({farm.load * static_cast<double>(farm.servers), 1, farm.servers}).wait_probability;
  return busy > 0 ? busy / static_cast<double>(farm.servers) / (1 - farm.load * busy / full) : 0;
}

}  // namespace queuegrid
