#include "sim/elements/channel_element.hpp"

#include <algorithm>
#include <utility>

namespace queuegrid {

Uplink::Uplink(RateProcess process, Lanes& lanes, std::size_t first_lane)
    : process_(std::move(process)), lanes_(&lanes), transfer_lane_(first_lane) {
  lanes.run_until(transfer_lane_ + 1, process_.next_change());
}

void Uplink::arrive(const Load& load, double now) {
  line_.push_back(load);
  if (line_.size() == 1) {
    start_next(now);
  }
}

std::optional<Job> Uplink::finish(std::size_t lane, double now) {
  if (is_transfer(lane)) {
    const Job through = line_.front().job;
    bits_sent_ += 8 * bytes();
    line_.pop_front();
    start_next(now);
    return through;
  }
  bits_left_ = std::max(0.0, bits_left_ - rate() * (now - since_));
  since_ = now;
  process_.advance();
  lanes_->run_until(lane, process_.next_change());
  if (!line_.empty()) {
    // Through an outage the first job still waits for its first bit.
    if (bits_left_ == 8 * bytes()) {
      line_.front().job.start = now;
    }
    lanes_->move(transfer_lane_, due());
  }
  return std::nullopt;
}

void Uplink::start_next(double now) {
  if (line_.empty()) {
    lanes_->idle(transfer_lane_);
    return;
  }
  line_.front().job.start = since_ = now;
  bits_left_ = 8 * bytes();
  lanes_->run_until(transfer_lane_, due());
}

double Uplink::due() const {
  return bits_left_ == 0 ? since_ : since_ + bits_left_ / rate();
}

}  // namespace queuegrid
