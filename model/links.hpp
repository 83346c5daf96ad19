#pragma once

#include "model/scenario.hpp"

namespace queuegrid {

/// Once the routes are known: loads the profiles of their links, and fills in the traffic on each link and
/// the links of each source. Refuses a flow that misses its channel's link, takes another channel's, or meets
/// what cannot be simulated.
void check_routes(Scenario& scenario);

/// Brings the traffic on those links up to date, after the traffic equations were solved again.
void recount_link_traffic(Scenario& scenario);

}  // namespace queuegrid
