#pragma once

// The M/M/n queue, FCFS, in steady state (Erlang C), and the loss system without a waiting room (Erlang B).
//
// solve_mmn() gives the means and variances, and the other functions read probabilities and tails from its
// result. Those named printed_ evaluate two equations that look misprinted in the source, so that a report
// can show their error. Equation numbers are those of the source in docs/models/mmn.md.

#include <cstddef>

namespace queuegrid {

struct MmnQueue {
  double arrival_rate = 0;  ///< jobs per second
  double service_rate = 0;  ///< jobs per second, for one server
  std::size_t servers = 1;
};

/// Exact. Times are in seconds.
struct MmnSolution {
  MmnQueue queue;
  double wait_probability = 0;  ///< Erlang C
  double log_empty = 0;         ///< ln p_0, since p_0 itself underflows from about 750 busy servers
  double waiting_jobs = 0;
  double waiting_jobs_variance = 0;
  double jobs = 0;
  double waiting_time = 0;
  double response_time = 0;
  double response_time_variance = 0;
};

[[nodiscard]] MmnSolution solve_mmn(const MmnQueue& queue);

/// The probability that `jobs` are present (equation 3).
[[nodiscard]] double state_probability(const MmnSolution& solution, std::size_t jobs);
/// P(wait > time), from equation 13.
[[nodiscard]] double waiting_tail(const MmnSolution& solution, double time);
/// P(response > time): equation 19 without its 0/0 at servers - 1 = offered load.
[[nodiscard]] double response_tail(const MmnSolution& solution, double time);
/// The response time's density, per second (equation 18).
[[nodiscard]] double response_density(const MmnSolution& solution, double time);

/// Equation 11 as printed, with the utilisation where the offered load belongs.
[[nodiscard]] double printed_waiting_jobs(const MmnSolution& solution);
/// The last form of equation 14 as printed.
[[nodiscard]] double printed_waiting_tail(const MmnSolution& solution, double time);

struct ErlangLoss {
  double blocking = 1;  ///< Erlang B
  double admitted = 0;  ///< 1 - blocking, without cancellation
};

/// Exact for Poisson arrivals, any service law and no waiting room. `load` is arrival rate times mean
/// service.
[[nodiscard]] ErlangLoss erlang_loss(double load, std::size_t servers);

}  // namespace queuegrid
