#pragma once

// What a placed scenario sends over its platform's links.

#include <map>
#include <string>
#include <vector>

#include "model/scenario.hpp"

namespace queuegrid {

/// One element's traffic from one host to another.
struct Flow {
  std::string sender;
  Location where;
  std::string from;
  std::string to;
  std::optional<std::size_t> channel;  ///< that it crosses first
  bool fluid = false;
  double bit_rate = 0;  ///< the mean for jobs (0 for a job list); the peak for a fluid
  double job_bits = 0;
};

/// Those between different hosts, and those that must cross a channel's link.
[[nodiscard]] std::vector<Flow> list_flows(const Scenario& scenario);

/// Once the routes are known: loads the profiles of their links, and refuses a flow that misses its channel's
/// link, takes another channel's, or meets what cannot be simulated.
void check_routes(Scenario& scenario);

/// The channel that replaces the link's bandwidth, if any.
[[nodiscard]] std::optional<std::size_t> channel_of(const Scenario& scenario, const Link& link);

struct LinkTraffic {
  Location where;  ///< of the first element that sends over it
  double bit_rate = 0;
  double variance_rate = 0;  ///< of the bits sent, per second, if jobs came as a Poisson stream
};

/// The jobs' traffic on each link that no channel replaces, by the link's name.
[[nodiscard]] std::map<std::string, LinkTraffic> link_traffic(const Scenario& scenario);

}  // namespace queuegrid
