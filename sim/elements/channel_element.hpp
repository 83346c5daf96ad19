#pragma once

// A channel as an element: it sends jobs one at a time, in order of arrival, at a rate that may vary.
//
// It has two lanes: the transfer in progress, and after it the wait for the rate's next change, so that a
// transfer which is due at the start of an outage still ends. A job that is through goes on to the copy that
// its source chose. A fluid does not come this way; see sim/fluid/.

#include "sim/elements/context.hpp"
#include "sim/random/rate_process.hpp"

namespace queuegrid {

class ChannelElement final : public Element, private LaneOwner {
 public:
  /// `channel` is its index among the scenario's channels.
  ChannelElement(Context& context, std::size_t channel);

  void accept(const Job& job, std::size_t copy, double now) override;
  void pass_on(const Job& job, std::size_t copy, double now) override;
  Job remove(std::uint32_t request, std::size_t copy, double now) override;
  [[nodiscard]] std::uint64_t count_jobs() const override { return line_.size(); }
  void read(double now, std::vector<RatioSums>& ratios) override;

 private:
  void lane_due(std::size_t lane, double now) override;
  [[nodiscard]] double lane_amount(std::size_t lane) const override;

  void change_rate(double now);
  void start_next(double now);
  void record_stay(const Job& job, double now, bool lost);
  [[nodiscard]] double due() const;

  Context& context_;
  std::size_t channel_;
  RateProcess process_;
  std::size_t transfer_lane_;
  std::size_t rate_lane_;
  JobLine line_;
  double bytes_ = 0;      ///< of the transfer in progress
  double bits_left_ = 0;  ///< of it, at `since_`
  double since_ = 0;
  double bits_sent_ = 0;  ///< since time 0, counting a job once it is through
};

}  // namespace queuegrid
