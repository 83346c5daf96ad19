#pragma once

// Lanes: all that the simulation asks of an engine.
//
// A lane does one thing at a time: it is one core of a VM whose jobs each hold a core, all cores of a VM
// whose jobs share them, a channel's transfer, or a plain wait. The simulation gives a lane a work order, and
// the engine says when that has ended. The direct engine just jumps to the earliest due time, and on SimGrid
// each lane is an actor. Lanes that are due at one instant end in the order of their numbers.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "sim/core/calendar.hpp"

namespace queuegrid {

/// What a lane is to do until it is next due.
struct WorkOrder {
  double seconds = 0;        ///< of computing, on each of its cores
  std::size_t cores = 0;     ///< 0 while the lane is idle
  std::uint64_t serial = 0;  ///< changes with every order to the lane
};

/// Whatever has a lane that does not compute.
class LaneOwner {
 public:
  LaneOwner() = default;
  LaneOwner(const LaneOwner&) = delete;
  LaneOwner& operator=(const LaneOwner&) = delete;
  virtual ~LaneOwner() = default;

  /// The lane's order has ended. The owner must give it another, or idle it.
  virtual void lane_due(std::size_t lane, double now) = 0;

  /// The bytes of the lane's transfer, or the bit/s that hold until it is due. Not asked of a plain wait.
  [[nodiscard]] virtual double lane_amount(std::size_t /*lane*/) const { return 0; }
};

/// What such a lane stands for, so that SimGrid can enact it.
struct LaneUse {
  enum class Kind : std::uint8_t { wait, channel_transfer, channel_rate, link_rate };

  LaneOwner* owner = nullptr;
  Kind kind = Kind::wait;
  std::size_t index = 0;  ///< of the channel or link
};

class Lanes {
 public:
  /// The lanes that compute come first.
  explicit Lanes(std::size_t computing) : due_(computing), computing_(computing) {}

  /// Adds another lane, and returns its number. Only before an engine starts.
  std::size_t add(const LaneUse& use) {
    uses_.push_back(use);
    due_.grow(size());
    return size() - 1;
  }

  [[nodiscard]] std::size_t size() const { return computing_ + uses_.size(); }
  [[nodiscard]] bool computes(std::size_t lane) const { return lane < computing_; }
  /// Of a lane that does not compute.
  [[nodiscard]] const LaneUse& use(std::size_t lane) const { return uses_[lane - computing_]; }
  /// When each order ends, if nothing changes meanwhile.
  [[nodiscard]] const Calendar& due() const { return due_; }

  void order(std::size_t lane, double due, double seconds, std::size_t cores) {
    due_.set(lane, due);
    if (!orders_.empty()) {
      orders_[lane] = {.seconds = seconds, .cores = cores, .serial = orders_[lane].serial + 1};
      changed_.push_back(lane);
    }
  }

  /// For a transfer or a wait, which no core computes.
  void run_until(std::size_t lane, double time) { order(lane, time, 0, 1); }
  /// Moves the due time, later or earlier, of what the lane goes on doing.
  void move(std::size_t lane, double time) {
    due_.set(lane, time);
    if (!orders_.empty()) {
      changed_.push_back(lane);
    }
  }
  void idle(std::size_t lane) { order(lane, never, 0, 0); }

  /// For an engine that needs more than the due times: keeps each order, and lists the lanes that changed.
  void keep_orders() {
    orders_.resize(size());
    for (std::size_t lane = 0; lane < size(); ++lane) {
      if (due_.time(lane) != never) {
        run_until(lane, due_.time(lane));
      }
    }
  }
  [[nodiscard]] const WorkOrder& order_of(std::size_t lane) const { return orders_[lane]; }
  [[nodiscard]] std::vector<std::size_t>& changed() { return changed_; }

 private:
  Calendar due_;
  std::size_t computing_;
  std::vector<LaneUse> uses_;
  std::vector<WorkOrder> orders_;
  std::vector<std::size_t> changed_;
};

}  // namespace queuegrid
