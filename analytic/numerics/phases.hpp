#pragma once

// Laws as Markov chains: the phases of arrivals, and of the services in progress.

#include <Eigen/SparseCore>
#include <cstddef>
#include <vector>

#include "model/system/law.hpp"

namespace queuegrid {

using SparseRates = Eigen::SparseMatrix<double>;

/// How many phases the law has: 1 if exponential, more if Erlang, hyperexponential or mmpp, and otherwise 0.
[[nodiscard]] double count_phases(const Law& law);

/// A Markovian arrival process. A phase-type law is one whose every event starts it afresh.
struct EventRates {
  SparseRates
      silent;  ///< D0: the rates of changes of phase without an event, and minus all rates on the diagonal
  SparseRates event;  ///< D1: those with one
};

/// With an event at the end of each value of the law, which must have phases.
[[nodiscard]] EventRates event_rates(const Law& law);

/// The transitions among the ways in which a given number of busy servers can be spread over the phases.
struct BusyServers {
  SparseRates silent;  ///< as above, where an event is the end of a service
  SparseRates finish;  ///< rates of a service ending, to one busy server fewer
  SparseRates begin;   ///< probabilities, from one busy server fewer, when a service starts
};

/// For 1 to `servers` busy servers.
[[nodiscard]] std::vector<BusyServers> busy_servers(const Law& service, std::size_t servers);

[[nodiscard]] SparseRates sparse_identity(Eigen::Index size);
/// The Kronecker product.
[[nodiscard]] SparseRates kronecker(const SparseRates& outer, const SparseRates& inner);

}  // namespace queuegrid
