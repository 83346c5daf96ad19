#include "sim/measure/vm_meters.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

constexpr unsigned fine_bits = 7;    // bins at most 0.8% wide
constexpr unsigned coarse_bits = 3;  // 12%, for each of many copies, whose intervals are wide anyway
constexpr std::size_t most_fine_copies = 32;

void widen(ServiceRange& range, double service) {
  if (service > 0) {
    range = {range.longest > 0 ? std::min(range.shortest, service) : service,
             std::max(range.longest, service)};
  }
}

}  // namespace

ServiceRange service_range(const Scenario& scenario, const Vm& vm) {
  ServiceRange range;
  for (const std::size_t source : vm.classes) {
    widen(range, service_time(vm, 0, scenario.sources[source]));
  }
  return range;
}

ServiceRange service_range(const Scenario& scenario, const Source& source) {
  ServiceRange range;
  for (const Stop& stop : source.path) {
    widen(range, service_time(scenario.vms[stop.vm], 0, source));
  }
  return range;
}

EndToEndMeter::EndToEndMeter(double scale, const std::vector<double>& time_bounds)
    : times_{.responses = {scale, fine_bits, time_bounds}, .waits = {scale, fine_bits}} {}

void EndToEndMeter::count(Job job, double now, bool lost) {
  meter_.class_times_ = &times_;
  job.arrival = job.start = job.born;
  if (lost) {
    meter_.count_lost(job);
  } else {
    meter_.count_done(job, now);
  }
}

void EndToEndMeter::add_to(Record& record) {
  times_.flush();
  record.tallies.push_back({.sums = meter_.sums_, .responses = std::move(times_.responses)});
}

template <class Visit>
void VmMeters::for_tallies_of(std::size_t meter, Visit visit) const {
  visit(0);
  visit(1 + meter % classes_);
  if (copies_ > 0) {
    visit(1 + classes_ + meter / classes_);
  }
}

VmMeters::VmMeters(const Scenario& scenario, const Vm& vm)
    : copies_(tallied_copies(vm)),
      classes_(metered_classes(vm)),
      meters_(vm.count * classes_),
      levels_(2 * classes_) {
  const double scale = service_range(scenario, vm).shortest;
  const Histogram fine(scale, fine_bits, scenario.run.time_bounds);
  const Histogram of_copy(scale, copies_ > most_fine_copies ? coarse_bits : fine_bits,
                          scenario.run.time_bounds);
  times_.assign(1 + classes_, {.responses = fine, .waits = fine});
  times_.resize(1 + classes_ + copies_, {.responses = of_copy, .waits = of_copy});
  joints_.resize(times_.size());
  areas_.resize(times_.size());
  members_.assign(1 + classes_, vm.count);
  members_.resize(times_.size(), classes_);
  members_[0] = meters_.size();
  for (std::size_t index = 0; index < meters_.size(); ++index) {
    Meter& meter = meters_[index];
    meter.class_times_ = &times_[1 + index % classes_];
    meter.copy_times_ = copies_ > 0 ? &times_[1 + classes_ + index / classes_] : nullptr;
    for_tallies_of(index, [&](std::size_t tally) {
      // A lone class is the whole again, so it borrows the whole's level.
      if (members_[tally] > 1 && !(tally == 1 && classes_ == 1)) {
        meter.joints_.at(meter.joint_count_++) = &joints_[tally];
      }
    });
  }
  add_probes(scenario, vm, of_copy);
}

void VmMeters::add_probes(const Scenario& scenario, const Vm& vm, const Histogram& bins) {
  if (vm.tier || vm.classes.empty()) {
    return;
  }
  std::size_t states = 0;
  bool samples = false;
  for (const auto& [quantity, parameter] : asked_measures(scenario.run)) {
    states = quantity == Quantity::state ? static_cast<std::size_t>(parameter) + 1 : states;
    samples |= quantity == Quantity::workload_percentile && !replays_job_list(scenario);
  }
  if (states == 0 && !samples) {
    return;
  }
  nothing_seen_ = std::make_unique<CopyDistributions>(CopyDistributions{std::vector<double>(states), bins});
  // About once an arrival, and out of step with any period.
  const double gap =
      samples ? std::numbers::sqrt2 * static_cast<double>(vm.count) / total_arrival_rate(scenario) : never;
  probes_.reserve(vm.count);
  for (std::size_t index = 0; index < meters_.size(); ++index) {
    if (index % classes_ == 0) {
      probes_.emplace_back(std::span(meters_).subspan(index, classes_), *nothing_seen_, gap);
    }
    meters_[index].probe_ = &probes_.back();
  }
}

void VmMeters::advance(double now) {
  for (Meter& meter : meters_) {
    meter.advance(now);
  }
  for (JointLevel& joint : joints_) {
    joint.change(now, 0);
  }
}

void VmMeters::open(double now) {
  advance(now);
  for (Meter& meter : meters_) {
    meter.areas_ = {};
    meter.busy_then_ = meter.served_then_ = 0;
  }
  for (JointLevel& joint : joints_) {
    joint.square_area = 0;
  }
  for (CopyProbe& probe : probes_) {
    probe.open(now);
  }
}

void VmMeters::end_segment(std::size_t segment, double now) {
  advance(now);
  std::ranges::fill(areas_, Areas{});
  for (std::size_t index = 0; index < meters_.size(); ++index) {
    for_tallies_of(index, [&](std::size_t tally) { areas_[tally] += meters_[index].areas_; });
  }
  for (std::size_t tally = 0; tally < areas_.size(); ++tally) {
    if (members_[tally] > 1) {
      areas_[tally].waiting_squares = joints_[tally == 1 && classes_ == 1 ? 0 : tally].square_area;
    }
  }
  for (std::size_t job_class = 0; job_class < classes_; ++job_class) {
    levels_[2 * job_class].at(segment) = areas_[1 + job_class].jobs;
    levels_[2 * job_class + 1].at(segment) = areas_[1 + job_class].workload;
  }
  seen_.clear();
  std::ranges::transform(probes_, std::back_inserter(seen_), &CopyProbe::seen);
}

void VmMeters::add_to(Record& record) {
  for (TimeHistograms& times : times_) {
    times.flush();
  }
  for (std::size_t job_class = 0; job_class < classes_; ++job_class) {
    times_[0].responses.merge(times_[1 + job_class].responses);
    times_[0].waits.merge(times_[1 + job_class].waits);
  }
  const std::size_t first = record.tallies.size();
  for (std::size_t tally = 0; tally < times_.size(); ++tally) {
    record.tallies.push_back({.areas = areas_[tally],
                              .responses = std::move(times_[tally].responses),
                              .waits = std::move(times_[tally].waits)});
  }
  for (std::size_t index = 0; index < meters_.size(); ++index) {
    for_tallies_of(index,
                   [&](std::size_t tally) { record.tallies[first + tally].sums += meters_[index].sums_; });
  }
  for (std::size_t copy = 0; copy < seen_.size(); ++copy) {
    if (copies_ > 0) {
      std::vector<double>& all = record.tallies[first].over_time.states;
      all.resize(seen_[copy].states.size());
      std::ranges::transform(all, seen_[copy].states, all.begin(), std::plus());
    }
    record.tallies[first + (copies_ > 0 ? 1 + classes_ + copy : 0)].over_time = std::move(seen_[copy]);
  }
  record.levels.insert(record.levels.end(), levels_.begin(), levels_.end());
}

}  // namespace queuegrid
