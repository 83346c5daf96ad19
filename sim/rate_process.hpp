#pragma once

#include <cstddef>
#include <memory>

#include "model/channel.hpp"
#include "sim/random.hpp"

namespace queuegrid {

/// The throughput of a channel or link as time passes, in bit/s.
class RateProcess {
 public:
  /// In `steady` state a trace starts anywhere in its loop, or past its end; otherwise at its start.
  RateProcess(std::shared_ptr<const Trace> trace, bool steady, const StreamId& id);
  /// A chain always starts from its stationary law.
  RateProcess(const Channel& channel, bool steady, const StreamId& id);

  [[nodiscard]] double rate() const { return rate_; }
  /// Seconds on the simulation's clock; `never` if the rate now holds for ever.
  [[nodiscard]] double next_change() const { return next_change_; }
  /// Moves on to the rate that starts at `next_change`.
  void advance();

 private:
  void start_trace(bool steady, const StreamId& id);
  void enter_row(std::size_t row);
  void enter_state(std::size_t state);
  /// An index other than `excluded`, with probabilities in proportion to the weights.
  std::size_t pick(const std::vector<double>& weights, double total, std::size_t excluded);

  std::shared_ptr<const Trace> trace_;
  std::shared_ptr<const ModulatedRate> chain_;
  std::size_t position_ = 0;  ///< the row or state
  double rate_ = 0;
  double next_change_ = 0;
  double pass_start_ = 0;  ///< of a trace; rows are timed from it, so that every pass has the same roundings
  double into_pass_ = 0;
  Stream uniforms_{nullptr};
  Stream exponentials_{nullptr};
};

/// How often the channel's rate changes, per second.
[[nodiscard]] double change_rate(const Channel& channel);

}  // namespace queuegrid
