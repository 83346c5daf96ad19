#pragma once

// The traffic equations of a placed scenario: the arrival rate of each class at each VM copy.
//
// solve_traffic() follows the sources' rates through the routes and balancers, and stores the result in the
// scenario. The other functions read rates, offered loads and capacities from it, for the formulas and the
// stability checks. A class is the jobs of one source. See docs/models/networks.md.

#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Fills in how often jobs visit each copy, and how balancers split them. The rates are exact unless jobs
/// are lost on the way, or a balancer that looks at the queues has unequal targets.
void solve_traffic(Scenario& scenario);

/// Visits offered per second.
[[nodiscard]] inline double rate_at(const Vm& vm, std::size_t copy, std::size_t job_class) {
  return vm.rates[copy * vm.classes.size() + job_class];
}

/// Over all classes.
[[nodiscard]] double rate_at(const Vm& vm, std::size_t copy);

/// Dedicated cores that a class would keep busy on the copy, if no job were lost there.
[[nodiscard]] double offered_load(const Scenario& scenario, const Vm& vm, std::size_t copy,
                                  std::size_t job_class);

/// The same for all classes, and a scheduler node's updates.
[[nodiscard]] double offered_load(const Scenario& scenario, const Vm& vm, std::size_t copy);

/// That of the updates alone.
[[nodiscard]] double update_load(const Vm& vm, std::size_t copy);

/// The dedicated cores that the copy is worth in the long run, if it is alone on its host.
[[nodiscard]] double capacity_of(const Scenario& scenario, const Vm& vm, std::size_t copy);

/// The flop/s offered to each host, where a copy with a finite room counts for at most its capacity.
[[nodiscard]] std::vector<double> host_demands(const Scenario& scenario);

/// Jobs per second that enter the VM, which in a tier is fewer than the visits.
[[nodiscard]] double entry_rate(const Scenario& scenario, std::size_t vm);

/// Jobs per second, over all sources.
[[nodiscard]] double total_arrival_rate(const Scenario& scenario);

/// Status updates per second, over all nodes of all tiers in use.
[[nodiscard]] double total_update_rate(const Scenario& scenario);

/// The copies of all sources whose jobs can reach the VM.
[[nodiscard]] double count_clients(const Scenario& scenario, const Vm& vm);

/// How a target's load, as a share of its capacity, depends on its share of a balancer's jobs.
struct TargetLoad {
  double others = 0;  ///< without any of them
  double of_all = 0;  ///< what all of them would add
};

[[nodiscard]] std::vector<TargetLoad> target_loads(const Scenario& scenario, std::size_t balancer);

}  // namespace queuegrid
