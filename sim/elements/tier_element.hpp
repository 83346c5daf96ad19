#pragma once

// A scheduler tier as an element: its copies are the nodes. See docs/models/schedulers.md.
//
// A request asks for something that one node owns. It is served at the node where it enters, and then at each
// node on the way to that owner, before it follows the tier's `to`. Status updates come on a timer, as
// background work that goes before the requests.

#include <optional>
#include <vector>

#include "sim/elements/vm_element.hpp"

namespace queuegrid {

class TierElement final : public VmElement {
 public:
  TierElement(Context& context, std::size_t index, const Tier& tier);

  void prepare(Job& job, std::size_t copy) override;
  void accept(const Job& job, std::size_t copy, double now) override;
  void pass_on(const Job& job, std::size_t copy, double now) override;
  void read(double now, std::vector<RatioSums>& ratios) override;
  void add_to(Record& record) override;

  /// To a balancer a tier is one target, however many of its nodes are down.
  [[nodiscard]] Address entry_for(std::size_t /*copy*/, Stream& shares) const override {
    return any_entry(shares);
  }
  [[nodiscard]] bool can_take(std::size_t /*copy*/, std::size_t /*from*/,
                              std::set<std::size_t>& /*asked*/) const override {
    return true;
  }

 private:
  /// Where a request goes after its service at `node`; nothing if it is through.
  [[nodiscard]] std::optional<std::size_t> next_node(std::size_t node, const Request::Steps& steps);
  void plan_update();
  void send_update(double now);
  void send_update_to(std::size_t node, double now);

  const Tier& tier_;
  std::vector<TierLevel> levels_;
  std::optional<TierGraph> graph_;
  Stream goals_;
  Stream ways_;
  Stream update_gaps_;
  Stream update_owners_;
  Stream update_works_;  ///< seconds at the reference speed
  double next_update_ = 0;
  EndToEndMeter meter_;
  RatioSums visits_;
  std::vector<RatioSums> level_times_;  ///< of a tree
};

}  // namespace queuegrid
