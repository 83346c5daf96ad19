#pragma once

// The meter of one class at one VM copy.
//
// A job raises the levels (jobs, waiting jobs, unfinished work) at `admit`, stops waiting at `end_wait`, and
// leaves at `release`. Before each change the meter adds the time since the last to its integrals.
// `count_done` and `count_lost` add a measured job to the sums.

#include <array>
#include <cstddef>

#include "sim/core/instant.hpp"
#include "sim/core/job.hpp"
#include "sim/measure/copy_probe.hpp"
#include "sim/measure/record.hpp"

namespace queuegrid {

/// The jobs waiting over several meters. The square of a sum needs an integral of its own.
struct JointLevel {
  double waiting = 0;
  double since = 0;
  double square_area = 0;

  void change(double now, double step) {
    square_area += waiting * waiting * (now - since);
    since = now;
    waiting += step;
  }
};

/// Bins times a batch at a time, so that the loop over events never waits for a bin's address.
struct TimeHistograms {
  static constexpr std::size_t batch = Histogram::largest_batch;

  std::size_t held = 0;
  std::array<double, batch> held_responses{};
  std::array<double, batch> held_waits{};
  Histogram responses;
  Histogram waits;

  void add(double response, double wait) {
    held_responses[held] = response;
    held_waits[held] = wait;
    if (++held == batch) [[unlikely]] {
      flush();
    }
  }

  void flush() {
    responses.add({held_responses.data(), held});
    waits.add({held_waits.data(), held});
    held = 0;
  }
};

/// Measures one class at one VM copy.
class Meter {
 public:
  void admit(double now, double work) {
    advance(now);
    jobs_ += 1;
    workload_ += work;
    change_waiting(now, 1);
  }

  void end_wait(double now) {
    advance(now);
    change_waiting(now, -1);
  }

  [[nodiscard]] double share() const { return share_; }

  void set_share(double now, double cores) {
    advance(now);
    share_ = cores;
  }

  /// A busy core now does this many seconds of work in a second.
  void set_pace(double now, double pace) {
    served_then_ = served_seconds(now);
    busy_then_ = areas_.busy_cores;
    pace_ = pace;
  }

  /// Seconds on one core, and how fast they fall.
  [[nodiscard]] double workload(double now) {
    advance(now);
    return std::max(0.0, workload_);
  }
  [[nodiscard]] double drain() const { return share_ * pace_; }

  /// Over its cores, since it was opened.
  [[nodiscard]] double busy_seconds(double now) {
    advance(now);
    return areas_.busy_cores;
  }

  /// The work that was done in them, in seconds on a dedicated core.
  [[nodiscard]] double served_seconds(double now) {
    return served_then_ + (busy_seconds(now) - busy_then_) * pace_;
  }

  void count_preemption() { areas_.preemptions += 1; }

  /// All its jobs are gone.
  void clear(double now) {
    advance(now);
    change_waiting(now, -waiting_);
    jobs_ = share_ = workload_ = 0;
  }

  void release(double now) {
    advance(now);
    jobs_ -= 1;
    workload_ *= std::min(jobs_, 1.0);  // an empty queue forgets the roundings
  }

  /// A job leaves with `work_left` undone.
  void withdraw(double now, double work_left, bool was_waiting) {
    advance(now);
    workload_ -= work_left;
    change_waiting(now, was_waiting ? -1 : 0);
    release(now);
  }

  void count_done(const Job& job, double now) {
    const double response = now - job.arrival;
    const double wait = job.start - job.arrival;
    sums_.done += 1;
    sums_.response += response;
    sums_.response_squares += response * response;
    sums_.waiting += wait;
    sums_.missed += static_cast<double>(now > end_of_instant(job.deadline));
    class_times_->add(response, wait);
    if (copy_times_ != nullptr) {
      copy_times_->add(response, wait);
    }
  }

  void count_lost(const Job& job) {
    sums_.lost += 1;
    sums_.lost_after_no_wait += static_cast<double>(job.start == job.arrival);
    sums_.missed += static_cast<double>(job.deadline != never);
  }

  /// Brings the areas up to `now`.
  void advance(double now) {
    if (now <= since_) {
      return;
    }
    if (probe_ != nullptr) [[unlikely]] {
      probe_->advance(now);
    }
    const double seconds = now - since_;
    const double busy = share_ * seconds;
    const double served = busy * pace_;
    const double waited = waiting_ * seconds;
    areas_.jobs += jobs_ * seconds;
    areas_.waiting += waited;
    areas_.waiting_squares += waited * waiting_;
    areas_.busy_cores += busy;
    areas_.workload += (workload_ - served / 2) * seconds;
    workload_ -= served;
    since_ = now;
  }

 private:
  friend class CopyProbe;
  friend class EndToEndMeter;
  friend class VmMeters;

  void change_waiting(double now, double step) {
    waiting_ += step;
    for (std::size_t index = 0; index < joint_count_; ++index) {
      joints_[index]->change(now, step);
    }
  }

  double since_ = 0;
  double jobs_ = 0;
  double waiting_ = 0;
  double share_ = 0;  ///< cores in use
  double pace_ = 1;
  double workload_ = 0;  ///< seconds on one core
  CopyProbe* probe_ = nullptr;
  Areas areas_;
  JobSums sums_;
  TimeHistograms* class_times_ = nullptr;
  TimeHistograms* copy_times_ = nullptr;
  std::size_t joint_count_ = 0;
  std::array<JointLevel*, 3> joints_{};
  double busy_then_ = 0;  ///< when the pace last changed, like the next
  double served_then_ = 0;
};

}  // namespace queuegrid
