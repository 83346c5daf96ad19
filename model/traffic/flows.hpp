#pragma once

// Lists the network traffic of a scenario: which host sends how much to which.
//
// A Flow is a hop of jobs, a stream of status updates or a device's fluid. The scenario must be placed and
// its traffic equations solved. The flows decide which routes are looked up, and how much load each link
// gets.

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Traffic of one kind, from one host to another.
struct Flow {
  const std::string* sender = nullptr;  ///< the element to name in a message
  const Location* where = nullptr;
  std::size_t from = no_host;
  std::size_t to = no_host;
  std::optional<std::size_t> source;   ///< absent for updates and fluids
  std::optional<std::size_t> from_vm;  ///< absent on a job's first hop, and for updates and fluids
  std::size_t to_vm = 0;               ///< unused for a fluid
  std::optional<std::size_t> channel;  ///< that it crosses first
  double rate = 0;                     ///< transfers per second; 0 for a job list, or where none can be told
  double bits = 0;                     ///< of each transfer
  double fluid_peak = 0;               ///< bit/s; above 0 only for a fluid
  bool fluid = false;
  bool within_tier = false;  ///< from one of its nodes to the next
};

/// Visits those between different hosts, and those that must cross a channel's link.
void for_each_flow(const Scenario& scenario, const std::function<void(const Flow&)>& visit);

}  // namespace queuegrid
