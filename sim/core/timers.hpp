#pragma once

// Calls at future times.
//
// Any number of timers wait in one heap behind one lane, so SimGrid needs no actor for each. Timers know
// nothing of what they are for, and are never taken back: one that has lost its purpose finds nothing to do.

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "sim/core/lanes.hpp"

namespace queuegrid {

class Timers final : public LaneOwner {
 public:
  explicit Timers(Lanes& lanes) : lanes_(lanes) {}

  /// Whoever may set a timer calls this before the engine starts. A system without timers saves the lane.
  void reserve_lane();

  /// `action` gets the time. Timers of one time fire in the order in which they were set, after the services
  /// that end then. One at `never` is dropped.
  void set(double time, std::function<void(double)> action);

  void lane_due(std::size_t lane, double now) override;

 private:
  struct Timer {
    double time = 0;
    std::uint64_t number = 0;
    std::function<void(double)> action;

    bool operator>(const Timer& other) const {
      return time != other.time ? time > other.time : number > other.number;
    }
  };

  Lanes& lanes_;
  std::optional<std::size_t> lane_;
  std::vector<Timer> heap_;  ///< the earliest in front
  std::uint64_t count_ = 0;
};

}  // namespace queuegrid
