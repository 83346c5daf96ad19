#pragma once

// A chooser is the code of a balancer's policy: it decides which target gets a job.
//
// It sees the targets only through a View, which may be stale, and knows no engine. It is told when an entry
// of the view changes, so that it can keep the best target at hand. To add one, write a file in this folder
// with a function make_NAME, and add a row to the list in model/system/balancing.hpp. docs/contributing.md
// has an example.

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/balancers/trees.hpp"
#include "sim/measure/record.hpp"
#include "sim/random/random.hpp"

namespace queuegrid {

/// A target's queue at some time. Jobs on their way to it count.
struct QueueReading {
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
    QueueReading reading;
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
struct JobView {
  std::size_t source = 0;
  double bytes = 0;
  double elapsed = -1;  ///< seconds since it started; negative while it waits
};

/// A job to place.
struct JobToPlace {
  JobView job;
  std::span<const std::size_t> holders;  ///< the targets that have its input
};

/// What a rule can ask of the system around it.
struct Surroundings {
  std::function<void(std::size_t target, double now, std::vector<JobView>&)> list_jobs;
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

  /// Whether the readings must have the unfinished work, and not only the jobs.
  [[nodiscard]] virtual bool needs_work() const { return false; }

  /// At least one target is up.
  virtual std::size_t choose(const JobToPlace& placed) = 0;

  /// A job ended at that target, after running for its `elapsed`. Adds the errors of any predictions.
  virtual void learn(std::size_t /*target*/, const JobView& /*job*/, RatioSums& /*squared_errors*/) {}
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

#define QUEUEGRID_DECLARE(id, ...) MakeChooser make_##id;
QUEUEGRID_RULES(QUEUEGRID_DECLARE)
#undef QUEUEGRID_DECLARE

/// The chooser of the balancer's rule.
MakeChooser make_chooser;

}  // namespace queuegrid
