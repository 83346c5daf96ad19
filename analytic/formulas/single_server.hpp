#pragma once

// The exact mean and variance of the wait in an M/G/1 queue, also with batch arrivals.
//
// They need only the first three moments of the service time. See docs/models/classical.md.

namespace queuegrid {

/// One FCFS server fed by Poisson batches of geometric size.
struct SingleServer {
  double arrival_rate = 0;   ///< jobs per second
  double alpha = 1;          ///< 1 over the mean batch size; 1 is Poisson
  double mean_service = 0;   ///< s
  double second_moment = 0;  ///< of the service time, s^2
  double third_moment = 0;   ///< s^3; may be infinite
};

struct SingleServerSolution {
  double workload = 0;               ///< s; the same under every discipline that never idles
  double waiting_time = 0;           ///< s
  double waiting_time_variance = 0;  ///< s^2
  double immediate_service = 0;
};

/// Exact: the Pollaczek-Khinchine mean and Takacs's second moment, with a batch as one job.
[[nodiscard]] SingleServerSolution pollaczek_khinchine(const SingleServer& server);

}  // namespace queuegrid
