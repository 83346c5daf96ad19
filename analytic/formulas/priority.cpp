#include "analytic/formulas/priority.hpp"

#include "analytic/formulas/mmn.hpp"
#include "analytic/numerics/domain.hpp"

namespace queuegrid {
namespace {

PriorityLevel total_of(const std::vector<PriorityLevel>& levels) {
  PriorityLevel total;
  for (const PriorityLevel& level : levels) {
    require_finite_positive("arrival_rate", level.arrival_rate);
    total = {total.arrival_rate + level.arrival_rate, total.load + level.load,
             total.residual + level.residual};
  }
  return total;
}

}  // namespace

std::vector<PriorityTimes> single_server_priorities(const std::vector<PriorityLevel>& levels,
                                                    bool preemptive) {
  const PriorityLevel total = total_of(levels);
  require_load_below_one(total.load);
  std::vector<PriorityTimes> times;
  double free = 1;  // of the levels above
  double residual = 0;
  for (const PriorityLevel& level : levels) {
    residual += level.residual;
    times.push_back(
        {(preemptive ? residual : total.residual) / (free * (free - level.load)), preemptive ? 1 / free : 1});
    free -= level.load;
  }
  return times;
}

std::vector<PriorityTimes> common_rate_priorities(const std::vector<PriorityLevel>& levels,
                                                  std::size_t servers, bool preemptive) {
  const PriorityLevel total = total_of(levels);
  const double service_rate = total.arrival_rate / total.load;
  const double capacity = static_cast<double>(servers) * service_rate;
  const double busy = solve_mmn({total.arrival_rate, service_rate, servers}).wait_probability;
  std::vector<PriorityTimes> times;
  double rate = 0;  // of the levels above, like the next
  double waiting = 0;
  for (const PriorityLevel& level : levels) {
    const double before = rate;
    rate += level.arrival_rate;
    if (preemptive) {
      // The levels down to this one are an M/M/n queue of their own.
      const double all = solve_mmn({rate, service_rate, servers}).waiting_jobs;
      times.push_back({(all - waiting) / level.arrival_rate});
      waiting = all;
    } else {
      times.push_back({busy * capacity / ((capacity - before) * (capacity - rate))});
    }
  }
  return times;
}

}  // namespace queuegrid
