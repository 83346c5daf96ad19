#pragma once

// Mean times under static priorities, with Poisson arrivals.
//
// The caller sums the classes of each priority into a level, and gets back the times of each level, with or
// without preemption. The results are exact for one server with any service laws, and for several servers
// with exponential service of one mean. See docs/models/priorities.md.

#include <cstddef>
#include <vector>

namespace queuegrid {

/// The classes of one priority together. Levels are listed from the most urgent.
struct PriorityLevel {
  double arrival_rate = 0;  ///< jobs per second
  double load = 0;          ///< arrival rate times mean service
  double residual = 0;      ///< arrival rate times half the service's second moment, in seconds
};

/// A job of mean service S has a mean response time of `delay` + `stretch` S.
struct PriorityTimes {
  double delay = 0;  ///< seconds
  double stretch = 1;
};

/// Exact for one server and any service laws (Cobham, "Priority Assignment in Waiting Line Problems"). The
/// delay is the wait for the first service. Preempted jobs resume.
[[nodiscard]] std::vector<PriorityTimes> single_server_priorities(const std::vector<PriorityLevel>& levels,
                                                                  bool preemptive);

/// Exact for exponential service of one mean. With preemption, the delay includes the time spent preempted.
[[nodiscard]] std::vector<PriorityTimes> common_rate_priorities(const std::vector<PriorityLevel>& levels,
                                                                std::size_t servers, bool preemptive);

}  // namespace queuegrid
