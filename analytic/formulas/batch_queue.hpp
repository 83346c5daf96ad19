#pragma once

// The GE/G/m/m+r queue: Poisson batches of geometric size at m FCFS servers with r waiting places.
//
// These are the input and the result that its solvers share (batch_chain.hpp, ge_exponential.hpp and
// ge_phase_type.hpp). Given the law of the number present, read_out() derives the blocking, throughput and
// mean times per task. See docs/models/batch.md.

#include <cstddef>
#include <optional>
#include <vector>

#include "model/system/law.hpp"

namespace queuegrid {

struct BatchQueue {
  double arrival_rate = 0;  ///< tasks per second
  double alpha = 1;         ///< 1 over the mean batch size; 1 is Poisson
  Law service;              ///< seconds
  std::size_t servers = 1;
  std::optional<std::size_t> waiting_room;  ///< unlimited if absent
};

void check_domain(const BatchQueue& queue);

/// Shares are per offered task, and times are in seconds per accepted task.
struct BatchMeans {
  double jobs = 0;
  double waiting_jobs = 0;
  double blocking = 0;
  double immediate_service = 0;
  double throughput = 0;  ///< tasks per second
  double waiting_time = 0;
  double response_time = 0;
};

struct BatchSolution {
  BatchMeans means;
  std::vector<double> present;  ///< the law of the number present, over time or just before a batch
  std::vector<double> found;    ///< the probability that an offered task finds that many and is accepted
  double full = 0;              ///< the probability that no place is free, per batch
  double idle_server = 0;       ///< the probability that a server is free, per batch
  double waiting_jobs_variance = 0;
};

/// The per-task figures that follow, for any service law, from weights proportional to the law of the number
/// present. The last weight is that of the full system.
[[nodiscard]] BatchSolution read_out(const BatchQueue& queue, std::vector<double> weights);

/// Weights from their logarithms, the largest being 1.
[[nodiscard]] std::vector<double> from_logarithms(std::vector<double> logarithms);

}  // namespace queuegrid
