#pragma once

// What every balancer does, whatever its policy.
//
// It keeps the view of the targets, holds changes back while that is stale, draws the replicas of each input,
// and asks its Chooser for the target.

#include <memory>
#include <optional>
#include <vector>

#include "sim/balancers/chooser.hpp"

namespace queuegrid {

/// One balancer in one replication: its view, which may be stale, the replicas, and its rule.
class Balancer {
 public:
  Balancer(const Scenario& scenario, const Vm& vm, const Balancing& balancing, std::uint64_t replication,
           Surroundings surroundings);
  Balancer(const Balancer&) = delete;
  Balancer& operator=(const Balancer&) = delete;
  ~Balancer() = default;

  [[nodiscard]] bool needs_work() const { return chooser_->needs_work(); }

  /// Call after every change to a target's queue, if the rule looks at them.
  void report(std::size_t target, const QueueReading& reading);

  /// It learns of a failure at once, however stale its view of the queues.
  void set_up(std::size_t target, bool up);

  [[nodiscard]] bool all_up() const { return view_.count_up() == view_.size(); }

  struct Choice {
    std::size_t target = 0;
    /// With replicas, the target that the input comes from. Absent if none can bring it there.
    std::optional<std::size_t> holder;
  };

  /// If no target is up, the job goes to any, to be lost there.
  [[nodiscard]] Choice choose(const JobView& job, double now);

  void learn(std::size_t target, const JobView& job, RatioSums& squared_errors) {
    chooser_->learn(target, job, squared_errors);
  }

 private:
  void look(double now);
  [[nodiscard]] std::optional<std::size_t> nearest_holder(const JobToPlace& placed, std::size_t target) const;

  const Balancing& balancing_;
  Surroundings surroundings_;
  View view_;
  std::unique_ptr<Chooser> chooser_;
  std::vector<std::optional<QueueReading>> unseen_;  ///< by target: what the next look will show
  std::vector<std::size_t> changed_;                 ///< the targets that have one
  std::vector<std::size_t> shuffled_;                ///< the targets, of which the first hold the replicas
  Stream replica_shares_;
};

}  // namespace queuegrid
