#include "sim/random/rate_process.hpp"

#include <cmath>
#include <utility>

#include "model/system/scenario.hpp"

namespace queuegrid {
namespace {

Stream uniform_stream(StreamId id) {
  id.name += ".choice";
  return Stream(draw_shares(id));
}

}  // namespace

RateProcess::RateProcess(std::shared_ptr<const Trace> trace, std::optional<double> date)
    : trace_(std::move(trace)) {
  if (!date || !trace_->loop_from) {
    enter_row(date ? trace_->rows.size() : 0);
    return;
  }
  const double period = period_of(*trace_);
  const double passes = (*date - (duration_of(*trace_) - period)) / period;
  start_loop(passes - std::floor(passes));
}

RateProcess::RateProcess(const Channel& channel, bool steady, const StreamId& id) {
  if (channel.replayed || rates_of(channel).size() == 1) {
    // A constant rate "changes" once a second, since a fluid's run is counted in changes.
    trace_ = channel.replayed ? channel.trace
                              : std::make_shared<const Trace>(Trace{.rows = {{1, mean_rate(channel)}}});
    if (steady && trace_->loop_from) {
      start_loop(uniform_stream(id).next());
    } else {
      enter_row(steady ? trace_->rows.size() : 0);
    }
    return;
  }
  chain_ = channel.chain;
  uniforms_ = uniform_stream(id);
  exponentials_ = Stream(draw_values({}, id));
  enter_state(pick(chain_->stationary, 1, chain_->rates.size()));
}

void RateProcess::start_loop(double share) {
  pass_start_ = -share * period_of(*trace_);
  for (enter_row(trace_->loop_from.value_or(0)); next_change_ <= 0;) {
    advance();
  }
  since_ = integral_ = 0;
}

void RateProcess::advance() {
  integral_ = integral(next_change_);
  since_ = next_change_;
  if (chain_) {
    const std::vector<double>& flows = chain_->generator[position_];
    enter_state(pick(flows, -flows[position_], position_));
  } else if (position_ + 1 == trace_->rows.size() && trace_->loop_from) {
    pass_start_ += std::exchange(into_pass_, 0);
    enter_row(trace_->loop_from.value_or(0));
  } else {
    enter_row(position_ + 1);
  }
}

void RateProcess::enter_row(std::size_t row) {
  position_ = row;
  const TraceRow now =
      row < trace_->rows.size() ? trace_->rows[row] : TraceRow{never, trace_->rows.back().rate};
  rate_ = now.rate;
  into_pass_ += now.duration;
  next_change_ = pass_start_ + into_pass_;
}

void RateProcess::enter_state(std::size_t state) {
  position_ = state;
  rate_ = chain_->rates[state];
  next_change_ += exponentials_.next() / -chain_->generator[state][state];
}

std::size_t RateProcess::pick(const std::vector<double>& weights, double total, std::size_t excluded) {
  double left = uniforms_.next() * total;
  std::size_t chosen = 0;
  for (std::size_t index = 0; index < weights.size() && left >= 0; ++index) {
    if (index != excluded && weights[index] > 0) {
      chosen = index;
      left -= weights[index];
    }
  }
  return chosen;
}

double change_rate(const Trace& trace, std::size_t first) {
  return static_cast<double>(trace.rows.size() - first) / duration_of(trace, first);
}

double change_rate(const Channel& channel) {
  if (channel.replayed) {
    return change_rate(*channel.trace);
  }
  const double rate = channel.chain ? jump_rate(*channel.chain) : 0;
  return rate > 0 ? rate : 1;
}

}  // namespace queuegrid
