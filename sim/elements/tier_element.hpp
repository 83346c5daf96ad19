#pragma once

#include <optional>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/elements/vm_copies.hpp"
#include "sim/random/random.hpp"

namespace queuegrid {

/// A request's way through a tier.
struct TierPassage {
  std::size_t target = 0;  ///< the node, or in a tree the leaf, that owns what it asks for
  double entered = 0;
  double visits = 0;
};

/// One tier in one replication: where its requests and status updates go. Nodes are numbered within it.
class TierRun {
 public:
  TierRun(const Scenario& scenario, std::size_t vm, const Tier& tier, std::uint64_t replication);

  [[nodiscard]] const Tier& tier() const { return tier_; }

  [[nodiscard]] TierPassage begin();

  /// Where a request goes after its service at `node`; nothing if it is through.
  [[nodiscard]] std::optional<std::size_t> next(std::size_t node, const TierPassage& passage);

  /// Counts a measured request that is through.
  void count(Job job, const TierPassage& passage, double now);

  /// `never` if there are none.
  [[nodiscard]] double next_update() const { return next_update_; }

  /// The nodes that get the next update, which then has happened.
  const std::vector<std::size_t>& take_update();

  /// In seconds at the reference speed, for one table entry.
  double draw_update_work() { return update_works_.next(); }

  /// Appends how busy the nodes have been since their meters were opened.
  void read(Nodes& nodes, double now, std::vector<RatioSums>& ratios) const;

  void add_to(Record& record);

 private:
  const Scenario& scenario_;
  std::size_t vm_;
  const Tier& tier_;
  std::vector<TierLevel> levels_;
  std::optional<TierGraph> graph_;
  Stream targets_;
  Stream steps_;
  Stream update_gaps_;
  Stream update_owners_;
  Stream update_works_;
  double next_update_ = never;
  std::vector<std::size_t> updated_;
  EndToEndMeter meter_;
  double visits_ = 0;
  double counted_ = 0;
};

}  // namespace queuegrid
