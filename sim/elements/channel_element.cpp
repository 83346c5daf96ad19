#include "sim/elements/channel_element.hpp"

#include <algorithm>
#include <stdexcept>

namespace queuegrid {

ChannelElement::ChannelElement(Context& context, std::size_t channel)
    : context_(context),
      channel_(channel),
      process_(context.scenario.channels[channel], !replays_job_list(context.scenario),
               context.stream(context.scenario.channels[channel].name + ".rate")),
      transfer_lane_(context.lanes.add({this, LaneUse::Kind::channel_transfer, channel})),
      rate_lane_(context.lanes.add({this, LaneUse::Kind::channel_rate, channel})) {
  context.lanes.run_until(rate_lane_, process_.next_change());
}

void ChannelElement::accept(const Job& job, std::size_t /*copy*/, double now) {
  line_.push(job);
  if (line_.size() == 1) {
    start_next(now);
  }
}

void ChannelElement::lane_due(std::size_t lane, double now) {
  if (lane == rate_lane_) {
    change_rate(now);
    return;
  }
  const Job through = line_.front();
  bits_sent_ += 8 * bytes_;
  line_.pop();
  start_next(now);
  record_stay(through, now, false);
  context_.router.hold_served(through);
}

void ChannelElement::pass_on(const Job& job, std::size_t /*copy*/, double now) {
  const Request& request = context_.router.request_of(job);
  const Source& source = context_.scenario.sources[request.source];
  // By now the job no longer needs its source's host to be up.
  context_.router.forward(job, request.first_stop,
                          {{source.origin, no_host}, source.has_stored_input ? 0 : request.bytes}, now);
}

Job ChannelElement::remove(std::uint32_t request, std::size_t /*copy*/, double now) {
  const bool is_first = line_.front().request == request;
  const std::optional<Job> job = line_.remove(request);
  if (!job) {
    throw std::logic_error("a job is not at the channel that its request names");
  }
  if (is_first) {
    start_next(now);
  }
  record_stay(*job, now, true);
  return *job;
}

void ChannelElement::read(double now, std::vector<RatioSums>& ratios) {
  ratios.push_back({{Scope::channel, Quantity::utilization, channel_}, bits_sent_, process_.integral(now)});
}

double ChannelElement::lane_amount(std::size_t lane) const {
  return lane == transfer_lane_ ? bytes_ : process_.rate();
}

void ChannelElement::change_rate(double now) {
  bits_left_ = std::max(0.0, bits_left_ - process_.rate() * (now - since_));
  since_ = now;
  process_.advance();
  context_.lanes.run_until(rate_lane_, process_.next_change());
  if (!line_.empty()) {
    // Through an outage the first job still waits for its first bit.
    if (bits_left_ == 8 * bytes_) {
      line_.front().start = now;
    }
    context_.lanes.move(transfer_lane_, due());
  }
}

void ChannelElement::start_next(double now) {
  if (line_.empty()) {
    context_.lanes.idle(transfer_lane_);
    return;
  }
  line_.front().start = since_ = now;
  bytes_ = context_.router.request_of(line_.front()).bytes;
  bits_left_ = 8 * bytes_;
  context_.lanes.run_until(transfer_lane_, due());
}

void ChannelElement::record_stay(const Job& job, double now, bool lost) {
  context_.recorder.stay(job, context_.router.request_of(job).source,
                         context_.scenario.channels[channel_].name, now, lost);
}

double ChannelElement::due() const {
  return bits_left_ == 0 ? since_ : since_ + bits_left_ / process_.rate();
}

}  // namespace queuegrid
