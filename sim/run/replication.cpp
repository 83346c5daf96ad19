#include "sim/run/replication.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace queuegrid {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t progress_step = 4096;

JobCounts open_ledger(const Scenario& scenario, const ReplicationPlan& plan) {
  if (replays_job_list(scenario)) {
    return {.measured = unlimited, .outstanding = count_listed_jobs(scenario)};
  }
  return {.first_measured = plan.warm_up, .measured = plan.jobs, .outstanding = plan.jobs + 1};
}

}  // namespace

std::uint64_t count_listed_jobs(const Scenario& scenario) {
  std::uint64_t listed = 0;
  for (const Source& source : scenario.sources) {
    listed += source.list ? source.count * source.list->jobs.size() : 0;
  }
  return listed;
}

Replication::Replication(const Scenario& scenario, const ReplicationPlan& plan, ReplicationOutlets outlets)
    : scenario_(scenario),
      replay_(replays_job_list(scenario)),
      ledger_(open_ledger(scenario, plan)),
      arrivals_(scenario.sources.size()),
      hardware_(scenario, plan.index),
      lanes_(count_vm_lanes(scenario) + Journeys::count_lanes(scenario, hardware_)),
      nodes_(scenario, lanes_, hardware_),
      logs_(outlets.log != nullptr),
      journal_(scenario, ledger_, plan.index, std::move(outlets.log)),
      journeys_(scenario, plan.index, lanes_, hardware_, nodes_, journal_, ledger_),
      progress_(std::move(outlets.progress)) {
  feeds_.reserve(scenario.sources.size());
  for (const Source& source : scenario.sources) {
    const Vm& vm = scenario.vms[source.vm];
    const bool plain = !replay_ && !logs_ && journeys_.is_plain(source);
    Feed feed{Arrivals(source, plain ? &vm : nullptr, scenario.run.seed, plan.index),
              nodes_.first_of(source.vm), static_cast<std::uint32_t>(source.path.front().job_class), plain};
    if (const std::size_t copies = entry_copies(vm); copies > 1) {
      feed.copy_choice.emplace(draw_choices(copies, {scenario.run.seed, plan.index, source.name + ".to"}));
    }
    arrivals_.set(feeds_.size(), feed.jobs.next_time());
    feeds_.push_back(std::move(feed));
  }
}

std::uint64_t Replication::segment_end(std::size_t segment) const {
  return replay_ || segment == segment_count
             ? unlimited
             : ledger_.first_measured + ledger_.measured * (segment + 1) / segment_count;
}

std::vector<RatioSums> Replication::read_ratios(double now) {
  std::vector<RatioSums> ratios;
  hardware_.read(now, ratios);
  journeys_.read(now, ratios);
  return ratios;
}

void Replication::end_segment(double now) {
  for (VmMeters& vm : nodes_.meters()) {
    vm.end_segment(segment_, now);
  }
  messages_areas_.at(segment_) = journeys_.messages().area(now) - messages_at_opening_;
  record_.duration = record_.elapsed.at(segment_++) = now - opened_at_;
  if (segment_ == segment_count || replay_) {
    record_.ratios = read_ratios(now);
    for (std::size_t index = 0; index < ratios_at_opening_.size(); ++index) {
      record_.ratios[index].top -= ratios_at_opening_[index].top;
      record_.ratios[index].bottom -= ratios_at_opening_[index].bottom;
    }
  }
}

void Replication::call_at_arrivals(std::uint64_t first, std::uint64_t gap, std::function<void(double)> look) {
  look_ = std::move(look);
  next_look_ = first;
  look_gap_ = gap;
}

void Replication::reach_milestone(double now) {
  const std::uint64_t arrived = ledger_.arrived;
  if (look_ && arrived == next_look_) {
    look_(now);
    next_look_ += look_gap_;
  }
  if (arrived == ledger_.first_measured && !replay_) {
    opened_at_ = now;
    for (VmMeters& vm : nodes_.meters()) {
      vm.open(now);
    }
    ratios_at_opening_ = read_ratios(now);
    messages_at_opening_ = journeys_.messages().area(now);
  }
  while (arrived == segment_end(segment_)) {
    end_segment(now);
    ledger_.outstanding -= segment_ == segment_count ? 1 : 0;
  }
  // Under overload a job of low priority may never be served, and the run would wait for it for ever.
  if (!replay_ && arrived - ledger_.left > 500'000 + 4 * (ledger_.first_measured + ledger_.measured)) {
    throw RunError(
        "the queues keep growing while measured jobs still wait: the system is overloaded, or the run is far "
        "too short for it");
  }
  if (progress_) {
    progress_(arrived - std::exchange(reported_, arrived));
  }
  milestone_ = std::min({arrived + progress_step, look_ ? next_look_ : unlimited,
                         arrived < ledger_.first_measured ? ledger_.first_measured : segment_end(segment_)});
}

Record Replication::result() {
  if (replay_) {
    end_segment(ledger_.end_time);
  }
  std::uint64_t present = journeys_.count_under_way();
  std::vector<Job> jobs;
  for (std::size_t node = 0; node < nodes_.size(); ++node) {
    jobs.clear();
    nodes_[node].policy->list(jobs);
    present += jobs.size() - std::ranges::count_if(jobs, Journeys::is_update);
  }
  if (!finished() || ledger_.arrived != ledger_.left + present) {
    throw RunError(
        fmt::format("the simulation lost track of jobs: {} arrived, {} left, {} are present and {} awaited",
                    ledger_.arrived, ledger_.left, present, ledger_.outstanding));
  }
  record_.measured = replay_ ? ledger_.left : ledger_.measured;
  record_.simulated = ledger_.arrived;
  record_.end_time = ledger_.end_time;
  for (VmMeters& vm : nodes_.meters()) {
    vm.add_to(record_);
  }
  record_.levels.push_back(messages_areas_);
  journal_.add_to(record_);
  journeys_.add_to(record_);
  return std::move(record_);
}

}  // namespace queuegrid
