#include "sim/fluid/fluid_run.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sim/core/instant.hpp"

namespace queuegrid {
namespace {

/// Each backlog looks back one period at most: a channel's, then a device's share of it, then an instance's.
constexpr int passes_to_repeat = 4;
constexpr double largest_piece = 1e18;  // bits; SimGrid counts a transfer in 64 bits
constexpr std::uint64_t progress_step = 16384;

}  // namespace

FluidRun::FluidRun(const Scenario& scenario, const ReplicationPlan& plan, ReplicationOutlets outlets)
    : scenario_(scenario),
      plan_(plan),
      outlets_(std::move(outlets)),
      once_(fluid_runs_once(scenario)),
      carrier_of_(scenario.channels.size()),
      backlogs_(scenario.devices.size() + scenario.instances.size()),
      inflows_(backlogs_),
      outflows_(backlogs_),
      empties_in_(backlogs_),
      pass_start_(backlogs_) {
  double changes_per_second = 0;
  for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
    const Channel& channel = scenario.channels[index];
    std::vector<std::size_t> devices;
    for (std::size_t device = 0; device < scenario.devices.size(); ++device) {
      if (scenario.devices[device].channel == index) {
        devices.push_back(device);
        inflows_[device] = scenario.devices[device].offloaded;
      }
    }
    if (devices.empty()) {
      continue;
    }
    std::ranges::stable_sort(devices, {}, [&](std::size_t device) { return inflows_[device]; });
    carrier_of_[index] = carriers_.size();
    carriers_.push_back(
        {RateProcess(channel, !once_, {scenario.run.seed, plan.index, channel.name + ".rate"}), devices});
    changes_per_second += change_rate(channel);
    if (once_ && channel.replayed && channel.loops != fluid_makes_one_pass(scenario)) {
      pass_end_ = period_ = std::min(period_, duration_of(*channel.trace));
    }
  }
  // Backlogs are sampled for their percentiles about once a change, out of step with any trace's rows.
  sample_gap_ = std::sqrt(2.0) / changes_per_second;
  open();
  next_sample_ = once_ || plan.warm_up > 0 ? never : next_sample_;
  plan_step();
}

double FluidRun::channel_rate(std::size_t channel) const {
  return carriers_[carrier_of_[channel]].process.rate();
}

void FluidRun::share(const Carrier& carrier) {
  double left = carrier.process.rate();
  auto takers = static_cast<double>(carrier.devices.size());
  const auto is_content = [&](std::size_t device) {
    return backlogs_[device] == 0 && inflows_[device] * takers <= left;
  };
  for (const std::size_t device : carrier.devices) {
    outflows_[device] = is_content(device) ? inflows_[device] : never;
    if (outflows_[device] != never) {
      left -= inflows_[device];
      takers -= 1;
    }
  }
  for (const std::size_t device : carrier.devices) {
    outflows_[device] = outflows_[device] == never ? left / takers : outflows_[device];
  }
}

void FluidRun::plan_step() {
  const std::size_t devices = scenario_.devices.size();
  next_change_ = pass_end_;
  for (const Carrier& carrier : carriers_) {
    share(carrier);
    next_change_ = std::min(next_change_, carrier.process.next_change());
  }
  std::fill(inflows_.begin() + static_cast<std::ptrdiff_t>(devices), inflows_.end(), 0);
  for (std::size_t device = 0; device < devices; ++device) {
    inflows_[devices + scenario_.devices[device].instance] += outflows_[device];
  }
  for (std::size_t buffer = devices; buffer < backlogs_.size(); ++buffer) {
    const double capacity = scenario_.instances[buffer - devices].capacity;
    const bool keeps_up = backlogs_[buffer] == 0 && inflows_[buffer] <= end_of_instant(capacity);
    outflows_[buffer] = keeps_up ? inflows_[buffer] : capacity;
  }
  step_ = std::max(0.0, next_change_ - now_);
  for (std::size_t buffer = 0; buffer < backlogs_.size(); ++buffer) {
    const double fall = outflows_[buffer] - inflows_[buffer];
    empties_in_[buffer] = fall > 0 ? backlogs_[buffer] / fall : never;
    step_ = std::min({step_, empties_in_[buffer], largest_piece / outflows_[buffer]});
  }
}

void FluidRun::measure(std::size_t buffer, double end_backlog) {
  FlowTally& tally = record_.flows[buffer];
  const double start_backlog = backlogs_[buffer];
  const double moved = outflows_[buffer] * step_;
  tally.sums.backlog += (start_backlog + end_backlog) / 2 * step_;
  tally.sums.entered += inflows_[buffer] * step_;
  tally.sums.moved += moved;
  tally.sums.moved_squares += moved * outflows_[buffer];
  tally.sums.backlogged += start_backlog + end_backlog > 0 ? step_ : 0;
  tally.sums.peak = std::max({tally.sums.peak, start_backlog, end_backlog});
  double time = next_sample_;
  while (time < now_ + step_) {
    const double sample = std::lerp(start_backlog, end_backlog, std::clamp((time - now_) / step_, 0.0, 1.0));
    tally.samples.add({&sample, 1});
    time += sample_gap_;
  }
}

void FluidRun::advance(const std::vector<double>& outflows) {
  for (std::size_t buffer = 0; buffer < backlogs_.size(); ++buffer) {
    // The engine's rates are rounded, and must not leave a trace of fluid in a buffer that is empty.
    const bool ends_empty = empties_in_[buffer] <= step_ * (1 + 1e-12) ||
                            (backlogs_[buffer] == 0 && outflows_[buffer] == inflows_[buffer]);
    const double end_backlog =
        ends_empty ? 0 : std::max(0.0, backlogs_[buffer] + (inflows_[buffer] - outflows[buffer]) * step_);
    measure(buffer, end_backlog);
    backlogs_[buffer] = end_backlog;
  }
  while (next_sample_ < now_ + step_) {
    next_sample_ += sample_gap_;
  }
  now_ = step_ >= next_change_ - now_ ? next_change_ : now_ + step_;
  for (Carrier& carrier : carriers_) {
    if (carrier.process.next_change() <= now_ && !finished_) {
      carrier.process.advance();
      count_change();
    }
  }
  if (now_ >= pass_end_) {
    end_pass();
  }
  plan_step();
}

void FluidRun::count_change() {
  if (++changes_ % progress_step == 0 && outlets_.progress) {
    outlets_.progress(progress_step);
  }
  if (once_) {
    return;
  }
  if (changes_ == plan_.warm_up) {
    open();
  }
  while (!finished_ && changes_ >= plan_.warm_up + plan_.jobs * (segment_ + 1) / segment_count) {
    end_segment();
    finished_ = segment_ == segment_count;
  }
}

void FluidRun::end_pass() {
  // A pass that ends as it began is the periodic one.
  finished_ = fluid_makes_one_pass(scenario_) || backlogs_ == pass_start_ || ++passes_ == passes_to_repeat;
  if (finished_) {
    end_segment();
    return;
  }
  pass_start_ = backlogs_;
  pass_end_ += period_;
  open();
}

void FluidRun::open() {
  opened_at_ = now_;
  opened_after_ = changes_;
  next_sample_ = once_ ? never : now_ + sample_gap_ / 2;
  const Histogram empty(inflows_.front() * sample_gap_, backlogs_.size() > 32 ? 3 : 7);
  record_.flows.assign(backlogs_.size(), {.samples = empty});
  record_.levels.resize(backlogs_.size());
}

void FluidRun::end_segment() {
  for (std::size_t buffer = 0; buffer < backlogs_.size(); ++buffer) {
    record_.levels[buffer].at(segment_) = record_.flows[buffer].sums.backlog;
  }
  record_.duration = record_.elapsed.at(segment_++) = now_ - opened_at_;
}

Record FluidRun::result() {
  record_.end_time = now_;
  record_.measured = changes_ - opened_after_;
  record_.simulated = changes_;
  return std::move(record_);
}

}  // namespace queuegrid
