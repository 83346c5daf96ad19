#pragma once

// Plays a trace or a Markov chain as a rate that changes in steps.
//
// It gives channels and links their bandwidth, and hosts their speed. The owner reads rate(), waits until
// next_change(), and then calls advance().

#include <cstddef>
#include <memory>

#include "model/system/channel.hpp"
#include "sim/random/random.hpp"

namespace queuegrid {

/// A value as time passes: the throughput of a channel or link in bit/s, or what another profile gives.
class RateProcess {
 public:
  /// A trace from its start. With a `date`, its loop as it is then, or what follows its end.
  RateProcess(std::shared_ptr<const Trace> trace, std::optional<double> date);

  /// In `steady` state a trace starts anywhere in its loop. A chain always starts from its stationary law.
  RateProcess(const Channel& channel, bool steady, const StreamId& id);

  [[nodiscard]] double rate() const { return rate_; }
  /// Seconds on the simulation's clock; `never` if the rate now holds for ever.
  [[nodiscard]] double next_change() const { return next_change_; }
  /// Of the rate since time 0, at a time that is not past the next change.
  [[nodiscard]] double integral(double now) const { return integral_ + rate_ * (now - since_); }

  /// Moves on to the rate that starts at `next_change`.
  void advance();

 private:
  void start_loop(double share);
  void enter_row(std::size_t row);
  void enter_state(std::size_t state);
  /// An index other than `excluded`, with probabilities in proportion to the weights.
  std::size_t pick(const std::vector<double>& weights, double total, std::size_t excluded);

  std::shared_ptr<const Trace> trace_;
  std::shared_ptr<const ModulatedRate> chain_;
  std::size_t position_ = 0;  ///< the row or state
  double rate_ = 0;
  double next_change_ = 0;
  double since_ = 0;
  double integral_ = 0;
  double pass_start_ = 0;  ///< of a trace; rows are timed from it, so that every pass has the same roundings
  double into_pass_ = 0;
  Stream uniforms_{nullptr};
  Stream exponentials_{nullptr};
};

/// How often the channel's rate changes, per second.
[[nodiscard]] double change_rate(const Channel& channel);

/// Rows per second, from `first` on.
[[nodiscard]] double change_rate(const Trace& trace, std::size_t first = 0);

}  // namespace queuegrid
