#include "sim/hardware/machine.hpp"

#include <algorithm>
#include <utility>

#include "sim/core/instant.hpp"

namespace queuegrid {

Pace::Pace(Machine& machine, Lanes& lanes, const Setup& setup)
    : machine_(&machine), lanes_(&lanes), setup_(setup), orders_(setup.lanes) {
  machine.add(*this);
}

void Pace::run(std::size_t lane, double now, double seconds, std::size_t cores) {
  const std::size_t busy = busy_ + cores - orders_[lane].cores;
  orders_[lane] = {clock(now) + seconds, cores};
  if (busy != busy_) {
    machine_->change_busy(*this, busy, now);
  }
  lanes_->order(setup_.first_lane + lane, cores > 0 ? due(seconds, now) : never, seconds, cores);
}

bool Pace::holds_back(double work, double now) {
  // Less work than this could end within the instant, since a profile may make a host ten times as fast.
  const bool holds = !machine_->serves(now) && work > 16 * instant_width * now;
  held_back_ |= holds;
  return holds;
}

void Pace::set_rate(double flops, double now) {
  const double factor = flops / setup_.speed;
  if (factor == factor_) {
    return;
  }
  base_ = clock(now);
  since_ = now;
  factor_ = factor;
  for (Meter& meter : setup_.meters) {
    meter.set_pace(now, factor);
  }
  for (std::size_t own = 0; own < orders_.size(); ++own) {
    const std::size_t lane = setup_.first_lane + own;
    if (orders_[own].cores > 0 && lanes_->due().time(lane) > end_of_instant(now)) {
      lanes_->move(lane, due(orders_[own].end - base_, now));
    }
  }
  if (on_change) {
    on_change(now);
  }
}

void Machine::add(Pace& pace) {
  const auto cap = [](const Pace* each) { return each->setup_.cap; };
  paces_.insert(std::ranges::upper_bound(paces_, cap(&pace), {}, cap), &pace);
}

Machine::Totals Machine::totals(double now) {
  const double seconds = std::max(0.0, now - since_);
  const double share = load_ / (static_cast<double>(host_->cores) * host_->speed);
  since_ += seconds;
  totals_.used += share > 0 ? seconds * share / factor_ : 0;
  if (const auto& watts = host_->wattage) {
    const double while_up =
        share > 0 ? watts->least + std::min(1.0, share) * (watts->full - watts->least) : watts->idle;
    totals_.joules += seconds * (up_ ? while_up : watts->off);
  }
  return totals_;
}

void Machine::set_speed(double factor, double now, double until) {
  static_cast<void>(totals(now));
  factor_ = factor;
  speed_until_ = until;
  share_out(now);
  resume(now);
}

void Machine::set_up(bool up, double now, double until) {
  static_cast<void>(totals(now));
  up_ = up;
  state_until_ = until;
  resume(now);
}

bool Machine::serves(double now) const {
  return up_ && factor_ > 0 && std::min(speed_until_, state_until_) > end_of_instant(now);
}

void Machine::resume(double now) {
  if (!serves(now)) {
    return;
  }
  for (Pace* pace : paces_) {
    if (std::exchange(pace->held_back_, false)) {
      pace->on_resume(now);
    }
  }
}

void Machine::change_busy(Pace& pace, std::size_t cores, double now) {
  static_cast<void>(totals(now));
  const double step = static_cast<double>(cores) - static_cast<double>(pace.busy_);
  busy_ = busy_ + cores - pace.busy_;
  pace.busy_ = cores;
  if (is_dedicated(*host_)) {
    load_ = busy_ > 0 ? load_ + step * pace.setup_.speed : 0;
  } else {
    share_out(now);
  }
}

void Machine::share_out(double now) {
  const double core = host_->speed * factor_;
  const double capacity = static_cast<double>(host_->cores) * core;
  auto claims = static_cast<double>(busy_);
  double level = busy_ > host_->cores ? capacity / claims : core;
  load_ = 0;
  for (Pace* pace : paces_) {
    if (pace->busy_ == 0) {
      continue;
    }
    const double rate = std::min(level, pace->setup_.cap);
    load_ += rate * static_cast<double>(pace->busy_);
    claims -= static_cast<double>(pace->busy_);
    if (rate < level && claims > 0) {
      level = std::min(core, (capacity - load_) / claims);
    }
    pace->set_rate(rate, now);
  }
}

}  // namespace queuegrid
