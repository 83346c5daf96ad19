#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "sim/core/calendar.hpp"

namespace queuegrid {

/// An order to compute until the next departure.
struct WorkOrder {
  double seconds = 0;        ///< on each of its cores
  std::size_t cores = 0;     ///< 0 while the lane is idle
  std::uint64_t serial = 0;  ///< changes with every order to the lane
};

/// What the policies have told the engine to compute. A lane runs one burst at a time: it is one core of a
/// VM whose jobs each hold a core, or all cores of a VM whose jobs share them. Channels and clocks have lanes
/// too.
class Lanes {
 public:
  explicit Lanes(std::size_t count) : due_(count), count_(count) {}

  [[nodiscard]] std::size_t size() const { return count_; }
  /// When each burst ends, if nothing changes meanwhile.
  [[nodiscard]] const Calendar& due() const { return due_; }

  void order(std::size_t lane, double due, double seconds, std::size_t cores) {
    due_.set(lane, due);
    if (!bursts_.empty()) {
      bursts_[lane] = {.seconds = seconds, .cores = cores, .serial = bursts_[lane].serial + 1};
      changed_.push_back(lane);
    }
  }

  /// For a transfer or a wait, which no core computes.
  void run_until(std::size_t lane, double time) { order(lane, time, 0, 1); }
  /// Moves the due time, later or earlier, of what the lane goes on doing.
  void move(std::size_t lane, double time) {
    due_.set(lane, time);
    if (!bursts_.empty()) {
      changed_.push_back(lane);
    }
  }
  void idle(std::size_t lane) { order(lane, never, 0, 0); }

  /// For an engine that needs more than the due times: keeps each burst, and lists the lanes that changed.
  void keep_orders() {
    bursts_.resize(count_);
    for (std::size_t lane = 0; lane < count_; ++lane) {
      if (due_.time(lane) != never) {
        run_until(lane, due_.time(lane));
      }
    }
  }
  [[nodiscard]] const WorkOrder& burst(std::size_t lane) const { return bursts_[lane]; }
  [[nodiscard]] std::vector<std::size_t>& changed() { return changed_; }

 private:
  Calendar due_;
  std::size_t count_;
  std::vector<WorkOrder> bursts_;
  std::vector<std::size_t> changed_;
};

}  // namespace queuegrid
