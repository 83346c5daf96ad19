#pragma once

// Approximations for G/G/m, with or without a limit on the waiting room, from means and variances.
//
// The M/M/m queue length is scaled by a factor made from the squared coefficients of variation (scv) of the
// gaps and the service times. The formulas for priorities and weighted sharing build on these too. See
// docs/models/classical.md.

#include <cstddef>
#include <optional>

#include "model/system/law.hpp"

namespace queuegrid {

/// What multiplies the M/M/m queue length: (ca + cs) / 2 with Kraemer and Langenbach-Belz's correction.
[[nodiscard]] double variability_factor(double load, double arrival_scv, double service_scv);

struct GeneralQueue {
  double arrival_rate = 0;  ///< jobs per second
  double arrival_scv = 1;
  Law service;  ///< seconds
  std::size_t servers = 1;
  std::optional<std::size_t> waiting_room;  ///< unlimited if absent
};

struct GeneralQueueMeans {
  double waiting_time = 0;  ///< seconds, of an accepted job
  double blocking = 0;
};

/// Exact for M/M/m/K and M/G/1. Nothing if the waiting room is too large to sum over.
[[nodiscard]] std::optional<GeneralQueueMeans> approximate_general_queue(const GeneralQueue& queue);

}  // namespace queuegrid
