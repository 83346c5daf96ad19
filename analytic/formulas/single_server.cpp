#include "analytic/formulas/single_server.hpp"

#include "analytic/numerics/domain.hpp"

namespace queuegrid {

SingleServerSolution pollaczek_khinchine(const SingleServer& server) {
  require_finite_positive("arrival_rate", server.arrival_rate);
  require_finite_positive("alpha", server.alpha);
  require_not_negative("mean_service", server.mean_service);
  require_not_negative("second_moment", server.second_moment);
  const double mean = server.mean_service;
  const double second = server.second_moment;
  const double load = server.arrival_rate * mean;
  require_load_below_one(load);
  // The jobs ahead of one in its own batch are geometric in number, with this mean.
  const double ahead = (1 - server.alpha) / server.alpha;
  // The moments of a batch's work, times the batch rate.
  const double batch_second = server.arrival_rate * (second + 2 * ahead * mean * mean);
  const double batch_third =
      server.arrival_rate * (server.third_moment + 6 * ahead * mean * (second + ahead * mean * mean));
  const double workload = batch_second / (2 * (1 - load));
  return {.workload = workload,
          .waiting_time = workload + ahead * mean,
          .waiting_time_variance =
              workload * workload + batch_third / (3 * (1 - load)) + ahead * (second + ahead * mean * mean),
          .immediate_service = server.alpha * (1 - load)};
}

}  // namespace queuegrid
