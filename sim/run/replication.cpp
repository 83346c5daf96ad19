#include "sim/run/replication.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace queuegrid {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t progress_step = 4096;

JobCounts counts_at_start(const Scenario& scenario, const ReplicationPlan& plan) {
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
      counts_(counts_at_start(scenario, plan)),
      arrivals_(scenario.sources.size()),
      hardware_(scenario, plan.index),
      lanes_(count_vm_lanes(scenario)),
      timers_(lanes_),
      copies_(scenario, lanes_, hardware_),
      recorder_(scenario, counts_, plan.index, std::move(outlets.log)),
      router_(scenario, hardware_, timers_, recorder_),
      context_{scenario, plan.index, lanes_, timers_, hardware_, copies_, recorder_, router_},
      system_(build_system(context_)),
      profiles_(hardware_, lanes_, router_),
      progress_(std::move(outlets.progress)) {
  for (std::size_t index = 0; index < system_.sources.size(); ++index) {
    arrivals_.set(index, system_.sources[index]->next_time());
  }
}

std::uint64_t Replication::count_travelling() const {
  std::uint64_t jobs = router_.count_jobs();
  for (const VmElement* vm : context_.vms) {
    jobs -= vm->count_jobs();
  }
  return jobs;
}

std::uint64_t Replication::segment_end(std::size_t segment) const {
  return replay_ || segment == segment_count
             ? unlimited
             : counts_.first_measured + counts_.measured * (segment + 1) / segment_count;
}

std::vector<RatioSums> Replication::read_ratios(double now) {
  std::vector<RatioSums> ratios;
  hardware_.read(now, ratios);
  for (Element* element : router_.elements()) {
    element->read(now, ratios);
  }
  return ratios;
}

void Replication::end_segment(double now) {
  for (VmMeters& vm : copies_.meters()) {
    vm.end_segment(segment_, now);
  }
  messages_areas_.at(segment_) = router_.messages().area(now) - messages_at_opening_;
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
  const std::uint64_t arrived = counts_.arrived;
  if (look_ && arrived == next_look_) {
    look_(now);
    next_look_ += look_gap_;
  }
  if (arrived == counts_.first_measured && !replay_) {
    opened_at_ = now;
    for (VmMeters& vm : copies_.meters()) {
      vm.open(now);
    }
    ratios_at_opening_ = read_ratios(now);
    messages_at_opening_ = router_.messages().area(now);
  }
  while (arrived == segment_end(segment_)) {
    end_segment(now);
    counts_.outstanding -= segment_ == segment_count ? 1 : 0;
  }
  // Under overload a job of low priority may never be served, and the run would wait for it for ever.
  if (!replay_ && arrived - counts_.left > 500'000 + 4 * (counts_.first_measured + counts_.measured)) {
    throw RunError(
        "the queues keep growing while measured jobs still wait: the system is overloaded, or the run is far "
        "too short for it");
  }
  if (progress_) {
    progress_(arrived - std::exchange(reported_, arrived));
  }
  milestone_ = std::min({arrived + progress_step, look_ ? next_look_ : unlimited,
                         arrived < counts_.first_measured ? counts_.first_measured : segment_end(segment_)});
}

Record Replication::result() {
  if (replay_) {
    end_segment(counts_.end_time);
  }
  const std::uint64_t present = router_.count_jobs();
  if (!finished() || counts_.arrived != counts_.left + present) {
    throw RunError(
        fmt::format("the simulation lost track of jobs: {} arrived, {} left, {} are present and {} awaited",
                    counts_.arrived, counts_.left, present, counts_.outstanding));
  }
  record_.measured = replay_ ? counts_.left : counts_.measured;
  record_.simulated = counts_.arrived;
  record_.end_time = counts_.end_time;
  for (VmMeters& vm : copies_.meters()) {
    vm.add_to(record_);
  }
  record_.levels.push_back(messages_areas_);
  recorder_.add_to(record_);
  for (Element* element : router_.elements()) {
    element->add_to(record_);
  }
  return std::move(record_);
}

}  // namespace queuegrid
