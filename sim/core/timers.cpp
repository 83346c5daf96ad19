#include "sim/core/timers.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace queuegrid {

void Timers::reserve_lane() {
  if (!lane_) {
    lane_ = lanes_.add({.owner = this});
  }
}

void Timers::set(double time, std::function<void(double)> action) {
  if (!lane_) {
    throw std::logic_error("a timer was set without a lane");
  }
  if (time == never) {
    return;
  }
  if (heap_.empty() || time < heap_.front().time) {
    lanes_.run_until(*lane_, time);
  }
  heap_.push_back({time, count_++, std::move(action)});
  std::push_heap(heap_.begin(), heap_.end(), std::greater());
}

void Timers::lane_due(std::size_t lane, double now) {
  std::pop_heap(heap_.begin(), heap_.end(), std::greater());
  const Timer timer = std::move(heap_.back());
  heap_.pop_back();
  if (heap_.empty()) {
    lanes_.idle(lane);
  } else {
    lanes_.run_until(lane, heap_.front().time);
  }
  timer.action(now);
}

}  // namespace queuegrid
