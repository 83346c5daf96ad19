#pragma once

// The traffic on each link of the platform, and the checks of the routes that carry it.
//
// Once SimGrid has found the routes, check_routes() adds up the flows of flows.hpp on the links that they
// cross. The loads and latencies are then used by the formulas for transfers, and to set up SimGrid's sharing
// of links.

#include <algorithm>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Once the routes are known: loads the profiles of their links, and fills in the traffic on each link and
/// the links of each source. Refuses a flow that misses its channel's link, takes another channel's, or meets
/// what cannot be simulated.
void check_routes(Scenario& scenario);

/// Brings the traffic on those links up to date, after the traffic equations were solved again.
void recount_link_traffic(Scenario& scenario);

/// Between the coordinates of a Vivaldi zone a route has a latency and no link. It gets this one, which
/// SimGrid does not know and which slows nothing, so that every route has a link.
[[nodiscard]] Link distance_link();
[[nodiscard]] bool is_distance(const Link& link);

/// In seconds.
struct LatencyRange {
  double least = never;
  double most = 0;

  void add(double latency) {
    least = std::min(least, latency);
    most = std::max(most, latency);
  }
  /// By more than a rounding.
  [[nodiscard]] bool is_unequal() const { return most > least * (1 + 1e-12); }
};

/// Of the routes that cross each link.
[[nodiscard]] std::vector<LatencyRange> latencies_by_link(const Platform& platform);

}  // namespace queuegrid
