#pragma once

// The wait of a job in the queue of phase_queue.hpp, from what it finds when it arrives.

#include <Eigen/Core>

#include "analytic/formulas/phase_queue.hpp"
#include "analytic/numerics/phases.hpp"

namespace queuegrid {

/// With a finite room. Row j of `found` has the probabilities that an accepted job finds j others waiting and
/// the servers in each of their phases. `departures` are those of all servers while all are busy, and `own`
/// is one server.
[[nodiscard]] PhaseWait wait_in_finite_room(const Eigen::MatrixXd& found, double immediate,
                                            const EventRates& departures, const BusyServers& own);

/// A wait whose density at x is `start` exp(`generator` x) `exit`.
struct WaitDensity {
  Eigen::RowVectorXd start;
  Eigen::MatrixXd generator;
  Eigen::VectorXd exit;
};

/// With an unlimited room.
[[nodiscard]] PhaseWait wait_in_unlimited_room(const WaitDensity& density, double immediate,
                                               const BusyServers& own);

}  // namespace queuegrid
