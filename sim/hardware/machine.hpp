#pragma once

// How a host shares its speed among the busy cores of its VMs.
//
// A policy plans in seconds of work, as if its cores were dedicated. The Machine of a host works out how fast
// each busy core really runs, and the Pace of each VM copy moves that copy's due times to match.

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "model/system/platform.hpp"
#include "sim/core/lanes.hpp"
#include "sim/measure/meter.hpp"

namespace queuegrid {

class Machine;

/// How fast one VM copy's cores run on their host, relative to dedicated ones. Its policy reckons in the
/// seconds of work that a busy core has done, and this turns them into times.
class Pace {
 public:
  struct Setup {
    std::size_t first_lane = 0;
    std::size_t lanes = 1;
    std::span<Meter> meters;
    double speed = 0;    ///< flop/s of a dedicated core
    double cap = never;  ///< the most that a core may get
  };

  Pace(Machine& machine, Lanes& lanes, const Setup& setup);

  /// Differences of this clock are seconds of work on each busy core.
  [[nodiscard]] double clock(double now) const { return base_ + (now - since_) * factor_; }

  /// With 0 `cores` the lane idles.
  void run(std::size_t lane, double now, double seconds, std::size_t cores);

  /// The seconds of work that the lane's order still has.
  [[nodiscard]] double work_left(std::size_t lane, double now) const {
    return orders_[lane].end - clock(now);
  }

  /// Whether a job that takes a core now gets no service yet: the host stands still, or may stop or fail at
  /// this very instant. If so, `on_resume` is called once it serves. A job without work needs no host.
  [[nodiscard]] bool holds_back(double work, double now);

  /// Called after the pace has changed. May be empty.
  std::function<void(double)> on_change;
  std::function<void(double)> on_resume;

 private:
  friend class Machine;

  struct Order {
    double end = 0;  ///< on the clock
    std::size_t cores = 0;
  };

  void set_rate(double flops, double now);
  [[nodiscard]] double due(double seconds, double now) const {
    return seconds > 0 ? now + seconds / factor_ : now;
  }

  Machine* machine_;
  Lanes* lanes_;
  Setup setup_;
  std::vector<Order> orders_;  ///< by lane
  std::size_t busy_ = 0;       ///< cores
  double factor_ = 1;
  double base_ = 0;
  double since_ = 0;
  bool held_back_ = false;  ///< a job, since the last `on_resume`
};

/// A host. Its speed goes to the busy cores of its VMs, max-min fairly, which is also how SimGrid shares it.
class Machine {
 public:
  explicit Machine(const Host& host) : host_(&host) {}

  /// Each holds `until` its profile's next change.
  void set_speed(double factor, double now, double until);
  void set_up(bool up, double now, double until);

  struct Totals {
    double used = 0;  ///< the integral of the busy share of its speed, in seconds
    double joules = 0;
  };

  /// Since time 0.
  [[nodiscard]] Totals totals(double now);

 private:
  friend class Pace;

  void add(Pace& pace);
  void change_busy(Pace& pace, std::size_t cores, double now);
  void share_out(double now);
  /// Whether work gets done right after this instant.
  [[nodiscard]] bool serves(double now) const;
  void resume(double now);

  const Host* host_;
  std::vector<Pace*> paces_;  ///< by rising cap
  std::size_t busy_ = 0;      ///< cores of VMs
  double load_ = 0;           ///< flop/s
  double factor_ = 1;
  bool up_ = true;
  double speed_until_ = never;
  double state_until_ = never;
  double since_ = 0;
  Totals totals_;
};

}  // namespace queuegrid
