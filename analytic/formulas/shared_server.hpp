#pragma once

// The law of the response time in M/M/1 under processor sharing.

#include "analytic/numerics/tail.hpp"

namespace queuegrid {

struct SharedServerTimes {
  Tail response;
  double response_variance = 0;  ///< s^2
};

/// Exact. The tail is Flatto's integral for service in random order, divided by the load (Borst, Boxma,
/// Morrison and Nunez Queija, "The Equivalence between Processor Sharing and Service in Random Order").
[[nodiscard]] SharedServerTimes shared_server_times(double arrival_rate, double service_rate);

}  // namespace queuegrid
