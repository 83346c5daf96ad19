#include <algorithm>
#include <limits>

#include "sim/stats/estimator.hpp"
#include "sim/stats/vm_meters.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// What one replication adds to one tally.
struct Row {
  JobSums sums;
  Areas areas;
  double immediate = 0;
  double duration = 0;
};

struct Pool {
  double cores = 1;
  std::vector<Row> rows;
  PooledHistogram responses;
  PooledHistogram waits;
};

double offered(const Row& row) {
  return row.sums.done + row.sums.lost;
}

/// Whether a replay of job lists draws any random number.
bool replay_is_random(const Scenario& scenario) {
  return std::ranges::any_of(scenario.sources, [&](const Source& source) {
    const bool random_arrivals = !source.list && (source.arrivals.scv > 0 || source.count > 1);
    const bool random_channel = source.channel && !scenario.channels[*source.channel].replayed &&
                                rates_of(scenario.channels[*source.channel]).size() > 1;
    return random_arrivals || random_channel || (source.work && source.work->scv > 0) ||
           scenario.vms[source.vm].count > 1;
  });
}

class JobEstimator final : public Estimator {
 public:
  JobEstimator(const Scenario& scenario, RunNeeds needs)
      : scenario_(scenario),
        needs_(std::move(needs)),
        replay_(replays_job_list(scenario)),
        replay_is_random_(replay_ && replay_is_random(scenario)) {
    for (const Vm& vm : scenario.vms) {
      first_pools_.push_back(pools_.size());
      services_.push_back(service_range(scenario, vm));
      pools_.resize(pools_.size() + 1 + vm.classes.size(),
                    {.cores = static_cast<double>(vm.count * vm.cores)});
      pools_.resize(pools_.size() + (vm.count > 1 ? vm.count : 0), {.cores = static_cast<double>(vm.cores)});
    }
    for (const Source& source : scenario.sources) {
      journey_pools_.push_back(travels(scenario, source) ? pools_.size() : 0);
      pools_.resize(pools_.size() + (journey_pools_.back() > 0 ? 1 : 0));
    }
  }

  void add(const Record& record) override {
    for (std::size_t index = 0; index < pools_.size(); ++index) {
      const Tally& tally = record.tallies.at(index);
      pools_[index].rows.push_back({tally.sums, tally.areas, tally.waits.zeros(), record.duration});
      pools_[index].responses.add(tally.responses);
      pools_[index].waits.add(tally.waits);
    }
    intervals_.add(record);
    end_time_ = std::max(end_time_, record.end_time);
  }

  [[nodiscard]] const Intervals& intervals() const override { return intervals_; }

  [[nodiscard]] double clock_error(std::size_t vm) const override {
    return services_[vm].longest > 0
               ? std::numeric_limits<double>::epsilon() * end_time_ / services_[vm].shortest
               : 0;
  }

  [[nodiscard]] std::optional<Estimate> estimate(const Metric& metric) const override {
    std::optional<Estimate> estimate = raw_estimate(pool_of(metric), metric.quantity);
    if (estimate && replay_is_random_) {
      estimate->half_width.reset();
      estimate->trust = Trust::none;
    } else if (estimate && !replay_ && !(estimate->value == 0 && is_always_zero(metric))) {
      allow_for(blind_spots(metric), traits_of(metric.quantity), *estimate);
    }
    return estimate;
  }

 private:
  /// 0 unless it is a source's metric, and that source's jobs travel.
  [[nodiscard]] std::size_t journey_pool(const Metric& metric) const {
    return metric.scope == Scope::source
               ? journey_pools_[scenario_.vms[metric.element].classes[metric.member]]
               : 0;
  }

  [[nodiscard]] const Pool& pool_of(const Metric& metric) const {
    if (const std::size_t journey = journey_pool(metric); journey > 0) {
      return pools_[journey];
    }
    const std::size_t whole = first_pools_[metric.element];
    const std::size_t classes =
        metric.scope == Scope::copy ? scenario_.vms[metric.element].classes.size() : 0;
    return pools_[metric.scope == Scope::vm ? whole : whole + 1 + classes + metric.member];
  }

  [[nodiscard]] bool is_always_zero(const Metric& metric) const {
    const Vm& vm = scenario_.vms[metric.element];
    const Quantity quantity = metric.quantity;
    const bool about_waiting =
        quantity >= waiting_time && quantity <= waiting_jobs_variance && quantity != jobs;
    const bool nobody_waits =
        vm.discipline == Discipline::ps ||
        (vm.waiting_room == 0 && (vm.cores == 1 || !traits_of(vm.discipline).head_of_line));
    const bool no_work =
        services_[metric.element].longest == 0 && quantity != throughput && journey_pool(metric) == 0;
    return ((quantity == blocking || quantity == loss) && !vm.waiting_room) ||
           (about_waiting && nobody_waits) || no_work;
  }

  [[nodiscard]] std::optional<Estimate> raw_estimate(const Pool& pool, Quantity quantity) const {
    if (const auto wanted = traits_of(quantity).percentile) {
      return intervals_.percentile(wanted->of == response_time ? pool.responses : pool.waits, wanted->level,
                                   replay_);
    }
    const auto ratio = [&](auto top, auto bottom) { return intervals_.ratio(pool.rows, top, bottom); };
    const auto done = [](const Row& row) { return row.sums.done; };
    const auto duration = [](const Row& row) { return row.duration; };
    const auto responses = [](const Row& row) { return row.sums.response; };
    const auto waiting = [](const Row& row) { return row.areas.waiting; };
    switch (quantity) {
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
      case immediate_service:
        return ratio([](const Row& row) { return row.immediate; }, offered);
      case deadline_miss:
        return ratio([](const Row& row) { return row.sums.missed; }, offered);
      default:
        return ratio([](const Row& row) { return row.sums.lost; }, offered);
    }
  }

  /// The rule of three, on independent observations. An unseen event is as large as the longest class's job.
  [[nodiscard]] BlindSpots blind_spots(const Metric& metric) const {
    const PartNeeds& needs = needs_.parts[metric.element];
    const double observations = Intervals::total(pool_of(metric).rows, offered);
    BlindSpots blind{
        .unseen_share = 3 * needs.memory / std::max(1.0, observations),
        .observations = observations,
        .bias = clock_error(metric.element) + 3 * needs.period / static_cast<double>(intervals_.jobs())};
    const std::string_view unit = traits_of(metric.quantity).unit;
    if (unit == "1/s") {
      blind.event_size = 3 / intervals_.duration();
    } else if (unit.starts_with('s')) {
      blind.event_size = std::pow(services_[metric.element].longest, unit == "s" ? 1 : 2);
    }
    return blind;
  }

  const Scenario& scenario_;
  RunNeeds needs_;
  bool replay_;
  bool replay_is_random_;
  std::vector<std::size_t> first_pools_;  ///< by VM, like the next
  std::vector<ServiceRange> services_;
  std::vector<std::size_t> journey_pools_;  ///< by source
  std::vector<Pool> pools_;
  Intervals intervals_;
  double end_time_ = 0;
};

}  // namespace

std::unique_ptr<Estimator> make_job_estimator(const Scenario& scenario, const RunNeeds& needs) {
  return std::make_unique<JobEstimator>(scenario, needs);
}

}  // namespace queuegrid
