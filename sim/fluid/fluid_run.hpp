#pragma once

// One replication of the fluid model, in which devices send over channels to cloud instances.
//
// FluidRun keeps the backlogs, the channels' rates and the measurements, and says how long all rates stay
// constant. Either engine moves it forward step by step. Its result is a Record for the fluid Estimator.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/core/plan.hpp"
#include "sim/measure/record.hpp"
#include "sim/random/rate_process.hpp"

namespace queuegrid {

/// One run of a scenario's devices and instances. Between breakpoints (a channel changes, a buffer empties)
/// every rate is constant, so backlogs are exactly piecewise linear. An engine moves the fluid for `step`
/// seconds and reports the rates to `advance`, until `finished`.
class FluidRun {
 public:
  FluidRun(const Scenario& scenario, const ReplicationPlan& plan, ReplicationOutlets outlets = {});

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] bool finished() const { return finished_; }
  [[nodiscard]] double now() const { return now_; }

  /// Of a replay: when its present pass began, and how long one lasts.
  [[nodiscard]] double opened_at() const { return opened_at_; }
  [[nodiscard]] double period() const { return period_; }

  /// Seconds until the next breakpoint.
  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] double channel_rate(std::size_t channel) const;

  // Buffers are numbered over the devices, then the instances.

  [[nodiscard]] double backlog(std::size_t buffer) const { return backlogs_[buffer]; }
  [[nodiscard]] double inflow(std::size_t buffer) const { return inflows_[buffer]; }
  /// What leaves each buffer until then, in bit/s. Devices share a channel max-min fairly.
  [[nodiscard]] const std::vector<double>& outflows() const { return outflows_; }

  void advance(const std::vector<double>& outflows);

  /// Call once, when finished.
  [[nodiscard]] Record result();

 private:
  struct Carrier {
    RateProcess process;
    std::vector<std::size_t> devices;  ///< by what they offload, ascending
  };

  void share(const Carrier& carrier);
  void plan_step();
  void measure(std::size_t buffer, double end_backlog);
  void count_change();
  void end_pass();
  void open();
  void end_segment();

  const Scenario& scenario_;
  ReplicationPlan plan_;
  ReplicationOutlets outlets_;
  bool once_;
  std::vector<Carrier> carriers_;
  std::vector<std::size_t> carrier_of_;  ///< by channel
  std::vector<double> backlogs_;
  std::vector<double> inflows_;
  std::vector<double> outflows_;
  std::vector<double> empties_in_;  ///< seconds
  double now_ = 0;
  double next_change_ = 0;
  double step_ = 0;

  bool finished_ = false;
  std::uint64_t changes_ = 0;
  std::uint64_t opened_after_ = 0;  ///< changes
  double opened_at_ = 0;
  std::size_t segment_ = 0;
  double sample_gap_ = 0;
  double next_sample_ = never;
  double period_ = never;  ///< of a replay
  double pass_end_ = never;
  int passes_ = 0;
  std::vector<double> pass_start_;  ///< the backlogs then
  Record record_;
};

}  // namespace queuegrid
