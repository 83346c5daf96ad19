#pragma once

// A balancer's rule decides where a job goes, and knows no engine. To add one, write a Chooser in this folder
// and put its factory in the list in balancer.cpp, under a name from model/system/balancing.hpp.

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/balancers/trees.hpp"
#include "sim/random/random.hpp"
#include "sim/measure/record.hpp"

namespace queuegrid {

/// A target's queue at some time. Jobs on their way to it count.
struct Reading {
  double jobs = 0;
  double work = 0;   ///< unfinished, in seconds on one of its cores
  double drain = 0;  ///< how fast that falls
  double time = 0;
};

/// What a balancer knows of its targets.
class View {
 public:
  struct Entry {
    double weight = 1;
    double cores = 1;
    double speed = 1;  ///< relative to the reference
    bool up = true;
    Reading reading;
  };

  View(std::vector<Entry> entries, const StreamId& id);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] const Entry& operator[](std::size_t target) const { return entries_[target]; }
  [[nodiscard]] std::size_t count_up() const { return count_up_; }

  /// The time of its last look at the queues.
  [[nodiscard]] double time() const { return time_; }

  /// From 0 up to 1.
  double draw_share() { return shares_.next(); }

  /// A target that is up, in proportion to the weights.
  std::size_t draw_target() { return weights_.pick(draw_share()); }

  /// `count` different ones in that way, or all that are up.
  void draw_targets(std::size_t count, std::vector<std::size_t>& targets);

 private:
  friend class Balancer;

  std::vector<Entry> entries_;
  SumTree weights_;  ///< of those that are up
  std::size_t count_up_;
  double time_ = 0;
  Stream shares_;
};

/// What a scheduler can see of a job, which is never its work.
struct Sighting {
  std::size_t source = 0;
  double bytes = 0;
  double elapsed = -1;  ///< seconds since it started; negative while it waits
};

/// A job to place.
struct Request {
  Sighting job;
  std::span<const std::size_t> holders;  ///< the targets that have its input
};

/// What a rule can ask of the system around it.
struct Surroundings {
  std::function<void(std::size_t target, double now, std::vector<Sighting>&)> list_jobs;
  /// Seconds to bring an input from one target to another; `never` if it cannot.
  std::function<double(std::size_t from, std::size_t to, double bytes)> move_time;
};

class Chooser {
 public:
  Chooser() = default;
  Chooser(const Chooser&) = delete;
  Chooser& operator=(const Chooser&) = delete;
  virtual ~Chooser() = default;

  /// The view of that target has changed.
  virtual void update(std::size_t /*target*/) {}

  /// At least one target is up.
  virtual std::size_t choose(const Request& request) = 0;

  /// A job ended at that target, after running for its `elapsed`. Adds the errors of any predictions.
  virtual void learn(std::size_t /*target*/, const Sighting& /*job*/, RatioSums& /*squared_errors*/) {}
};

struct ChooserSetup {
  const Scenario& scenario;
  const Vm& vm;
  const Balancing& balancing;
  View& view;
  const Surroundings& surroundings;
  StreamId id;
};

using MakeChooser = std::unique_ptr<Chooser>(const ChooserSetup& setup);

MakeChooser make_random;
MakeChooser make_round_robin;
MakeChooser make_shortest_queue;
MakeChooser make_power_of_d;
MakeChooser make_least_work;
MakeChooser make_idle_queue;
MakeChooser make_locality;

}  // namespace queuegrid
