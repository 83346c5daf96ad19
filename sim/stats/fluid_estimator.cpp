#include <algorithm>
#include <set>

#include "model/traffic/randomness.hpp"
#include "sim/stats/estimator.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

struct FlowRow {
  FlowSums sums;
  double duration = 0;
};

struct FlowPool {
  std::vector<FlowRow> rows;
  PooledHistogram samples;
  double input = 0;  ///< the mean, in bit/s
  bool never_backlogged = false;
};

class FluidEstimator final : public Estimator {
 public:
  FluidEstimator(const Scenario& scenario, const RunNeeds& needs)
      : scenario_(scenario),
        memory_(needs.parts.front().memory),
        once_(fluid_runs_once(scenario)),
        exhaustive_(once_ && !fluid_replay_is_random(scenario)),
        pools_(scenario.devices.size() + scenario.instances.size()) {
    std::vector<double> peaks(scenario.instances.size());
    std::set<std::pair<std::size_t, std::size_t>> counted;  // channels, by instance
    for (std::size_t index = 0; index < scenario.devices.size(); ++index) {
      const Device& device = scenario.devices[index];
      const Channel& channel = scenario.channels[device.channel];
      const auto [least, most] = std::ranges::minmax(rates_of(channel));
      pools_[index].input = device.offloaded;
      pools_[index].never_backlogged =
          least >= offloaded_to(scenario.devices, &Device::channel, device.channel);
      pools_[scenario.devices.size() + device.instance].input += device.offloaded;
      if (pools_[index].never_backlogged || counted.emplace(device.instance, device.channel).second) {
        peaks[device.instance] += pools_[index].never_backlogged ? device.offloaded : most;
      }
    }
    for (std::size_t index = 0; index < peaks.size(); ++index) {
      pools_[scenario.devices.size() + index].never_backlogged =
          peaks[index] <= scenario.instances[index].capacity;
    }
  }

  void add(const Record& record) override {
    for (std::size_t buffer = 0; buffer < pools_.size(); ++buffer) {
      pools_[buffer].rows.push_back({record.flows.at(buffer).sums, record.duration});
      pools_[buffer].samples.add(record.flows[buffer].samples);
    }
    intervals_.add(record);
  }

  [[nodiscard]] const Intervals& intervals() const override { return intervals_; }
  [[nodiscard]] std::vector<std::size_t> parts_of(const Metric& /*metric*/) const override { return {0}; }

  /// Backlogs advance by each piece's own length, which the clock's rounding does not touch.
  [[nodiscard]] double clock_error(std::size_t /*part*/) const override { return 0; }

  [[nodiscard]] std::optional<Estimate> estimate(const Metric& metric) const override {
    const FlowPool& pool =
        pools_[metric.element + (metric.scope == Scope::instance ? scenario_.devices.size() : 0)];
    std::optional<Estimate> estimate = raw_estimate(pool, metric);
    const bool of_both = metric.scope == Scope::device && metric.quantity == response_time;
    const bool always_zero = pool.never_backlogged && (!of_both || instance_of(metric).never_backlogged);
    if (estimate && !exhaustive_ && !(estimate->value == 0 && always_zero)) {
      // An unseen event is as large as what comes in while the system remembers.
      const auto changes = static_cast<double>(once_ ? intervals_.replications() : intervals_.jobs());
      const double seconds = memory_ * intervals_.duration() / changes;
      const QuantityTraits& traits = traits_of(metric.quantity);
      const double size = traits.unit == "bit" ? seconds * pool.input : seconds;
      allow_for({.unseen_share = 3 * memory_ / changes,
                 .event_size = traits.unit == "1" ? 1 : size,
                 .observations = static_cast<double>(intervals_.jobs())},
                traits, *estimate);
      if (const auto far = percentile_of(metric.measure()); far && has_parameter(metric.quantity)) {
        allow_for_rarity(far->beyond * pool.samples.count(), memory_, estimate);
      }
    }
    return estimate;
  }

 private:
  [[nodiscard]] const FlowPool& instance_of(const Metric& of_device) const {
    return pools_[scenario_.devices.size() + scenario_.devices[of_device.element].instance];
  }

  /// The device's delay plus its instance's. The two are correlated, so each replication gives their sum.
  [[nodiscard]] std::optional<Estimate> end_to_end(const FlowPool& device, const FlowPool& instance) const {
    const auto later = raw_estimate(instance, {.quantity = response_time, .scope = Scope::instance});
    if (!later) {
      return std::nullopt;
    }
    const auto entered = [](const FlowRow& row) { return row.sums.entered; };
    const double input =
        once_ ? Intervals::total(instance.rows, entered) / intervals_.duration() : instance.input;
    std::vector<FlowRow> rows = device.rows;
    for (std::size_t index = 0; index < rows.size(); ++index) {
      const FlowRow& other = instance.rows[index];
      const double surplus = once_ ? other.sums.entered - input * other.duration : 0;
      rows[index].sums.backlog =
          rows[index].sums.backlog / device.input + (other.sums.backlog - later->value * surplus) / input;
    }
    return intervals_.ratio(
        rows, [](const FlowRow& row) { return row.sums.backlog; },
        [](const FlowRow& row) { return row.duration; });
  }

  [[nodiscard]] std::optional<Estimate> raw_estimate(const FlowPool& pool, const Metric& metric) const {
    const auto duration = [](const FlowRow& row) { return row.duration; };
    const auto average = [&](double FlowSums::*sum, double divisor) {
      return intervals_.ratio(
          pool.rows, [&](const FlowRow& row) { return row.sums.*sum / divisor; }, duration);
    };
    if (const auto wanted = percentile_of(metric.measure())) {
      return intervals_.percentile(pool.samples, wanted->level, false);
    }
    if (metric.scope == Scope::device && metric.quantity == response_time) {
      return end_to_end(pool, instance_of(metric));
    }
    switch (metric.quantity) {
      case response_time:
        // After one pass, much of what was offloaded may still be on the devices.
        return once_ ? intervals_.ratio(
                           pool.rows, [](const FlowRow& row) { return row.sums.backlog; },
                           [](const FlowRow& row) { return row.sums.entered; })
                     : average(&FlowSums::backlog, pool.input);
      case waiting_time:
        return average(&FlowSums::backlog, scenario_.devices[metric.element].rate);
      case utilization:
        return average(&FlowSums::moved, scenario_.instances[metric.element].capacity);
      case backlogged:
        return average(&FlowSums::backlogged, 1);
      case backlog_max:
        return intervals_.ratio(
            pool.rows, [](const FlowRow& row) { return row.sums.peak; },
            [](const FlowRow& /*row*/) { return 1.0; });
      case offload_scv:
        return intervals_.variance(
            pool.rows, [](const FlowRow& row) { return row.sums.moved_squares; },
            [](const FlowRow& row) { return row.sums.moved; }, duration, true);
      default:
        return average(&FlowSums::backlog, 1);
    }
  }

  const Scenario& scenario_;
  double memory_;
  bool once_;
  bool exhaustive_;              ///< the one run is all that can happen
  std::vector<FlowPool> pools_;  ///< the devices', then the instances'
  Intervals intervals_;
};

}  // namespace

std::unique_ptr<Estimator> make_fluid_estimator(const Scenario& scenario, const RunNeeds& needs) {
  return std::make_unique<FluidEstimator>(scenario, needs);
}

}  // namespace queuegrid
