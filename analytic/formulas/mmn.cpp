#include "analytic/formulas/mmn.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {
namespace {

double offered(const MmnQueue& queue) {
  return queue.arrival_rate / queue.service_rate;
}

double utilization(const MmnQueue& queue) {
  return offered(queue) / static_cast<double>(queue.servers);
}

/// Servers that are idle on average.
double spare(const MmnQueue& queue) {
  return static_cast<double>(queue.servers) - offered(queue);
}

/// ln(load^count / count!).
double log_poisson_term(double load, std::size_t count) {
  const auto k = static_cast<double>(count);
  return k * std::log(load) - boost::math::lgamma(k + 1);
}

/// (e^-y - e^-gy) / (g - 1), continuous through g = 1.
double exponential_gap(double g, double y) {
  const double t = std::abs(g - 1) * y;
  return y * std::exp(-std::min(g, 1.0) * y) * (t == 0 ? 1 : -std::expm1(-t) / t);
}

}  // namespace

ErlangLoss erlang_loss(double load, std::size_t servers) {
  require_not_negative("load", load);
  // By recurrence, because n! overflows a double past 170 servers.
  ErlangLoss loss;
  for (std::size_t count = 1; count <= servers; ++count) {
    const auto k = static_cast<double>(count);
    const double overflow = load * loss.blocking;
    loss = {.blocking = overflow / (k + overflow), .admitted = k / (k + overflow)};
  }
  return loss;
}

MmnSolution solve_mmn(const MmnQueue& queue) {
  require_finite_positive("arrival_rate", queue.arrival_rate);
  require_finite_positive("service_rate", queue.service_rate);
  const double rho = utilization(queue);
  require_load_below_one(rho);
  const auto n = static_cast<double>(queue.servers);
  const double load = offered(queue);
  const double g = spare(queue);
  const double blocking = erlang_loss(load, queue.servers).blocking;
  const double waits = n * blocking / (g + load * blocking);
  const double waiting_jobs = waits * load / g;
  const double drain = queue.service_rate * g;
  const double service = 1 / queue.service_rate;
  // The states below n sum to e^load Q(n, load), and carry the probability 1 - C.
  const double log_empty = std::log1p(-waits) - load - std::log(boost::math::gamma_q(n, load));
  return {.queue = queue,
          .wait_probability = waits,
          .log_empty = log_empty,
          .waiting_jobs = waiting_jobs,
          .waiting_jobs_variance = waiting_jobs * ((n + load) / g - waiting_jobs),
          .jobs = waiting_jobs + load,
          .waiting_time = waits / drain,
          .response_time = waits / drain + service,
          .response_time_variance = waits * (2 - waits) / (drain * drain) + service * service};
}

double state_probability(const MmnSolution& solution, std::size_t jobs) {
  const std::size_t busy = std::min(jobs, solution.queue.servers);
  return std::exp(solution.log_empty + log_poisson_term(offered(solution.queue), busy) +
                  static_cast<double>(jobs - busy) * std::log(utilization(solution.queue)));
}

double waiting_tail(const MmnSolution& solution, double time) {
  require_not_negative("time", time);
  return solution.wait_probability * std::exp(-spare(solution.queue) * solution.queue.service_rate * time);
}

double response_tail(const MmnSolution& solution, double time) {
  require_not_negative("time", time);
  const double y = solution.queue.service_rate * time;
  return std::exp(-y) + solution.wait_probability * exponential_gap(spare(solution.queue), y);
}

double response_density(const MmnSolution& solution, double time) {
  require_not_negative("time", time);
  const double y = solution.queue.service_rate * time;
  const double g = spare(solution.queue);
  const double waits = solution.wait_probability;
  return solution.queue.service_rate * ((1 - waits) * std::exp(-y) + waits * g * exponential_gap(g, y));
}

double printed_waiting_jobs(const MmnSolution& solution) {
  const double rho = utilization(solution.queue);
  return solution.wait_probability * rho / (static_cast<double>(solution.queue.servers) - rho);
}

double printed_waiting_tail(const MmnSolution& solution, double time) {
  require_not_negative("time", time);
  const auto n = static_cast<double>(solution.queue.servers);
  return solution.wait_probability *
         std::exp(-solution.queue.service_rate * (n - utilization(solution.queue) / n) * time);
}

}  // namespace queuegrid
