#include <algorithm>
#include <limits>
#include <numeric>

#include "model/placement/placement.hpp"
#include "model/traffic/randomness.hpp"
#include "sim/measure/vm_meters.hpp"
#include "sim/stats/estimator.hpp"
#include "sim/stats/ratio_pool.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// What one replication adds to one tally.
struct Row {
  JobSums sums;
  Areas areas;
  double immediate = 0;
  double duration = 0;
  std::vector<double> states;
};

struct Pool {
  double cores = 1;
  double copies = 1;
  std::vector<Row> rows;
  PooledHistogram responses;
  PooledHistogram waits;
  PooledHistogram workloads;

  [[nodiscard]] const PooledHistogram& histogram(Quantity of) const {
    if (of == workload) {
      return workloads;
    }
    return of == response_time ? responses : waits;
  }
};

double offered(const Row& row) {
  return row.sums.done + row.sums.lost;
}

class JobEstimator final : public Estimator {
 public:
  JobEstimator(const Scenario& scenario, RunNeeds needs)
      : scenario_(scenario),
        needs_(std::move(needs)),
        replay_(replays_job_list(scenario)),
        exhaustive_(replay_ && !job_replay_is_random(scenario)) {
    for (const Vm& vm : scenario.vms) {
      first_pools_.push_back(pools_.size());
      services_.push_back(service_range(scenario, vm));
      can_lose_.push_back(can_lose(scenario, vm));
      pools_.resize(
          pools_.size() + 1 + metered_classes(vm),
          {.cores = static_cast<double>(vm.count * vm.cores), .copies = static_cast<double>(vm.count)});
      pools_.resize(pools_.size() + tallied_copies(vm), {.cores = static_cast<double>(vm.cores)});
    }
    for (const Source& source : scenario.sources) {
      const bool plain = makes_one_visit(scenario, source);
      source_pools_.push_back(plain ? first_pools_[source.vm] + 1 + source.path[0].job_class : pools_.size());
      pools_.resize(pools_.size() + (plain ? 0 : 1));
    }
    for (const Vm& vm : scenario.vms) {
      tier_pools_.push_back(pools_.size());
      pools_.resize(pools_.size() + (vm.tier ? 1 : 0));
    }
  }

  void add(const Record& record) override {
    for (std::size_t index = 0; index < pools_.size(); ++index) {
      const Tally& tally = record.tallies.at(index);
      pools_[index].rows.push_back({tally.sums, tally.areas,
                                    tally.waits.zeros() + tally.sums.lost_after_no_wait, record.duration,
                                    tally.over_time.states});
      pools_[index].responses.add(tally.responses);
      pools_[index].waits.add(tally.waits);
      pools_[index].workloads.add(tally.over_time.workloads);
    }
    ratios_.add(record);
    intervals_.add(record);
    end_time_ = std::max(end_time_, record.end_time);
  }

  [[nodiscard]] const Intervals& intervals() const override { return intervals_; }

  [[nodiscard]] std::vector<std::size_t> parts_of(const Metric& metric) const override {
    std::vector<std::size_t> parts;
    if (metric.scope == Scope::source) {
      std::ranges::transform(scenario_.sources[metric.element].path, std::back_inserter(parts), &Stop::vm);
    } else if (metric.scope >= Scope::placement && metric.scope != Scope::level) {
      parts.resize(scenario_.vms.size());
      std::iota(parts.begin(), parts.end(), 0);
    } else {
      parts.push_back(metric.element);
    }
    return parts;
  }

  [[nodiscard]] std::vector<Estimate> curve(const Metric& metric) const override {
    const Pool& pool = *pool_of(metric);
    std::vector<Estimate> points;
    for (const double level : curve_levels) {
      if (auto point = intervals_.percentile(
              metric.quantity == response_time_p50 ? pool.responses : pool.waits, level, exhaustive_)) {
        points.push_back(*point);
      }
    }
    return points;
  }

  [[nodiscard]] std::vector<Estimate> shares_within(const Metric& metric) const override {
    std::vector<Estimate> shares;
    const auto wanted = percentile_of(metric.measure());
    const Pool* pool = pool_of(metric);
    if (!wanted || pool == nullptr) {
      return shares;
    }
    Metric as_share = metric;
    as_share.quantity = immediate_service;
    using Share = PooledHistogram::Share;
    for (const auto& rows : pool->histogram(wanted->of).shares()) {
      if (auto share = intervals_.ratio(
              rows, [](const Share& row) { return row.within; },
              [](const Share& row) { return row.count; })) {
        if (!exhaustive_) {
          allow_for(blind_spots(as_share, pool), traits_of(as_share.quantity), *share);
        }
        shares.push_back(*share);
      }
    }
    return shares;
  }

  [[nodiscard]] double clock_error(std::size_t vm) const override {
    return services_[vm].longest > 0
               ? std::numeric_limits<double>::epsilon() * end_time_ / services_[vm].shortest
               : 0;
  }

  [[nodiscard]] std::optional<Estimate> estimate(const Metric& metric) const override {
    const Pool* pool = pool_of(metric);
    std::optional<Estimate> estimate =
        pool != nullptr ? raw_estimate(*pool, metric.measure()) : ratios_.estimate(metric, intervals_);
    if (estimate && !exhaustive_ && !(estimate->value == 0 && is_always_zero(metric))) {
      allow_for(blind_spots(metric, pool), traits_of(metric.quantity), *estimate);
    }
    const auto far = has_parameter(metric.quantity) ? percentile_of(metric.measure()) : std::nullopt;
    if (estimate && far && !exhaustive_ && pool != nullptr && !is_always_zero(metric)) {
      // The replications of a job list are not long, and so have no memory to allow for.
      allow_for_rarity(far->beyond * pool->histogram(far->of).count(), replay_ ? 1 : memory_of(metric),
                       estimate);
    }
    return estimate;
  }

 private:
  [[nodiscard]] double memory_of(const Metric& metric) const {
    double memory = 1;
    for (const std::size_t part : parts_of(metric)) {
      memory = std::max(memory, needs_.parts[part].memory);
    }
    return memory;
  }

  /// Null for a metric that ratios give.
  [[nodiscard]] const Pool* pool_of(const Metric& metric) const {
    switch (metric.scope) {
      case Scope::source:
        return &pools_[source_pools_[metric.element]];
      case Scope::vm:
        return &pools_[first_pools_[metric.element]];
      case Scope::job_class:
        return &pools_[first_pools_[metric.element] + 1 + metric.member];
      case Scope::copy:
        return &pools_[first_pools_[metric.element] + 1 + scenario_.vms[metric.element].classes.size() +
                       metric.member];
      default:
        return metric.scope == Scope::tier && (metric.quantity <= response_time_p99 ||
                                               among(metric.quantity, {throughput, response_time_percentile}))
                   ? &pools_[tier_pools_[metric.element]]
                   : nullptr;
    }
  }

  [[nodiscard]] bool is_always_zero(const Metric& metric) const {
    const Quantity quantity = metric.quantity;
    if (metric.scope == Scope::source) {
      const Source& source = scenario_.sources[metric.element];
      const bool instant =
          service_range(scenario_, source).longest == 0 && makes_one_visit(scenario_, source);
      return quantity == loss ? !can_lose(scenario_, source) : instant && quantity != throughput;
    }
    if (metric.scope > Scope::placement) {
      return false;
    }
    const Vm& vm = scenario_.vms[metric.element];
    if (metric.scope == Scope::placement) {
      return quantity == bytes_moved && vm.balancing && !vm.balancing->moves;
    }
    const bool about_waiting =
        (quantity >= waiting_time && quantity <= waiting_jobs_variance && quantity != jobs) ||
        quantity == waiting_time_percentile;
    const bool nobody_waits =
        vm.discipline == Discipline::ps ||
        (vm.waiting_room == 0 && (vm.cores == 1 || !traits_of(vm.discipline).head_of_line));
    if (quantity == state && vm.waiting_room) {
      return metric.parameter > static_cast<double>(vm.cores + *vm.waiting_room);
    }
    const bool no_work =
        services_[metric.element].longest == 0 && quantity != throughput && quantity != blocking;
    return (quantity == blocking && !can_lose_[metric.element]) ||
           (about_waiting && nobody_waits && !can_stand_still(scenario_, vm)) || no_work;
  }

  [[nodiscard]] std::optional<Estimate> raw_estimate(const Pool& pool, const Measure& measure) const {
    if (const auto wanted = percentile_of(measure)) {
      return intervals_.percentile(pool.histogram(wanted->of), wanted->level, exhaustive_);
    }
    const auto ratio = [&](auto top, auto bottom) { return intervals_.ratio(pool.rows, top, bottom); };
    const auto done = [](const Row& row) { return row.sums.done; };
    const auto duration = [](const Row& row) { return row.duration; };
    const auto responses = [](const Row& row) { return row.sums.response; };
    const auto waiting = [](const Row& row) { return row.areas.waiting; };
    switch (measure.quantity) {
      case state:
        return ratio(
            [&](const Row& row) {
              return row.states.at(static_cast<std::size_t>(measure.parameter)) / pool.copies;
            },
            duration);
      case response_time:
        return ratio(responses, done);
      case response_time_variance:
        return intervals_.variance(
            pool.rows, [](const Row& row) { return row.sums.response_squares; }, responses, done);
      case waiting_time:
        return ratio([](const Row& row) { return row.sums.waiting; }, done);
      case jobs:
        return ratio([](const Row& row) { return row.areas.jobs; }, duration);
      case waiting_jobs:
        return ratio(waiting, duration);
      case waiting_jobs_variance:
        return intervals_.variance(
            pool.rows, [](const Row& row) { return row.areas.waiting_squares; }, waiting, duration);
      case workload:
        return ratio([](const Row& row) { return row.areas.workload; }, duration);
      case utilization:
        return ratio([&](const Row& row) { return row.areas.busy_cores / pool.cores; }, duration);
      case throughput:
        return ratio(done, duration);
      case preemptions:
        return ratio([](const Row& row) { return row.areas.preemptions; }, done);
      case immediate_service:
        return ratio([](const Row& row) { return row.immediate; }, offered);
      case deadline_miss:
        return ratio([](const Row& row) { return row.sums.missed; }, offered);
      default:
        return ratio([](const Row& row) { return row.sums.lost; }, offered);
    }
  }

  /// The rule of three, on independent observations. An unseen event is as large as the longest class's job.
  [[nodiscard]] BlindSpots blind_spots(const Metric& metric, const Pool* pool) const {
    const auto measured = static_cast<double>(intervals_.jobs());
    BlindSpots blind{.unseen_share = 0,
                     .observations = pool != nullptr ? Intervals::total(pool->rows, offered) : measured};
    double longest = 0;
    for (const std::size_t part : parts_of(metric)) {
      const PartNeeds& needs = needs_.parts[part];
      blind.unseen_share = std::max(blind.unseen_share, 3 * needs.memory / std::max(1.0, blind.observations));
      blind.bias = std::max(blind.bias, clock_error(part) + 3 * needs.period / measured);
      longest = std::max(longest, services_[part].longest);
    }
    if (replay_) {
      blind.unseen_share = 3 / static_cast<double>(intervals_.replications());
    }
    const std::string_view unit = traits_of(metric.quantity).unit;
    if (unit == "1/s") {
      blind.event_size = 3 / intervals_.duration();
    } else if (unit.starts_with('s')) {
      blind.event_size = std::pow(longest, unit == "s" ? 1 : 2);
    } else if (unit == "B") {
      blind.event_size = std::ranges::max(scenario_.sources, {}, &Source::size).size;
    }
    return blind;
  }

  const Scenario& scenario_;
  RunNeeds needs_;
  bool replay_;
  bool exhaustive_;                       ///< the one run is all that can happen
  std::vector<std::size_t> first_pools_;  ///< by VM, like the next three
  std::vector<std::size_t> tier_pools_;
  std::vector<ServiceRange> services_;
  std::vector<bool> can_lose_;
  std::vector<std::size_t> source_pools_;
  RatioPool ratios_;
  std::vector<Pool> pools_;
  Intervals intervals_;
  double end_time_ = 0;
};

}  // namespace

std::unique_ptr<Estimator> make_job_estimator(const Scenario& scenario, const RunNeeds& needs) {
  return std::make_unique<JobEstimator>(scenario, needs);
}

}  // namespace queuegrid
