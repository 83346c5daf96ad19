#pragma once

// A scenario with each VM copy's arrival rates set to the least, or the most, that it can get.
//
// The stability check passes both to the tests of overloads.hpp. An overload at the least rates proves a
// queue unstable, and none at the most proves it stable. The rates come from rate_bounds.hpp.

#include <set>
#include <vector>

#include "model/stability/rate_bounds.hpp"

namespace queuegrid {

class BoundedLoads {
 public:
  /// Both must outlive it.
  BoundedLoads(const Scenario& scenario, const std::vector<VmRates>& rates);

  /// No target is sure to get any job from a balancer that can send them elsewhere. The balancers in
  /// `as_estimated` split their jobs as the traffic equations do, all the same. Valid until the next call.
  [[nodiscard]] const Scenario& at_least(const std::set<std::size_t>& as_estimated);

  /// A balancer that looks at the queues is stable if some fixed split within its reach is, so it gets that
  /// split here. Valid until the next call.
  [[nodiscard]] const Scenario& at_most();

 private:
  void start(double Bounds::*side);
  void add_evenly(std::size_t vm, std::size_t source, double rate);
  void send(std::size_t from, double Bounds::*side, const std::vector<double>& shares);
  void send_heaviest(std::size_t from, const Target& target);
  void finish(double Bounds::*side);
  [[nodiscard]] std::vector<double> shares_while_targets_fail(const Vm& vm, const Balancing& balancing,
                                                              bool most) const;

  const Scenario& scenario_;
  const std::vector<VmRates>& rates_;
  Scenario loaded_;  ///< its sources, VMs and hosts, with other rates
};

}  // namespace queuegrid
