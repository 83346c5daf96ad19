#include "sim/replication.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "model/text.hpp"

namespace queuegrid {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t progress_step = 16384;

std::size_t count_lanes(const Scenario& scenario) {
  std::size_t lanes = Uplink::lane_count * scenario.channels.size();
  for (const Vm& vm : scenario.vms) {
    lanes += vm.count * lanes_per_copy(vm);
  }
  return lanes;
}

}  // namespace

Replication::Replication(const Scenario& scenario, const ReplicationPlan& plan, ReplicationOutlets outlets)
    : scenario_(scenario),
      index_(plan.index),
      replay_(replays_job_list(scenario)),
      plain_(!replay_ && !outlets.log),
      arrivals_(scenario.sources.size()),
      lanes_(count_lanes(scenario)),
      uplinks_(scenario.channels.size()),
      first_measured_(replay_ ? 0 : plan.warm_up),
      measured_(replay_ ? unlimited : plan.jobs),
      outstanding_(replay_ ? 0 : plan.jobs + 1),
      progress_(std::move(outlets.progress)) {
  std::vector<std::size_t> first_nodes;
  for (std::size_t vm = 0; vm < scenario.vms.size(); ++vm) {
    first_nodes.push_back(nodes_.size());
    add_vm(vm);
  }
  std::vector<std::size_t> classes_seen(scenario.vms.size());
  feeds_.reserve(scenario.sources.size());
  for (const Source& source : scenario.sources) {
    Feed feed{Arrivals(source, scenario.run.seed, plan.index), first_nodes[source.vm],
              classes_seen[source.vm]++};
    if (const std::size_t copies = scenario.vms[source.vm].count; copies > 1) {
      feed.copy_choice.emplace(draw_choices(copies, {scenario.run.seed, plan.index, source.name + ".to"}));
    }
    if (travels(scenario, source)) {
      feed.journey =
          std::make_unique<JourneyMeter>(service_range(scenario, scenario.vms[source.vm]).shortest);
      plain_ = false;
    }
    if (const auto index = source.channel; index && !uplinks_[*index]) {
      const Channel& channel = scenario.channels[*index];
      uplinks_[*index] = std::make_unique<Uplink>(
          RateProcess(channel, !replay_, {scenario.run.seed, plan.index, channel.name + ".rate"}), lanes_,
          vm_lanes() + Uplink::lane_count * *index);
    }
    arrivals_.set(feeds_.size(), feed.jobs.next_time());
    feeds_.push_back(std::move(feed));
    outstanding_ += source.list ? source.count * source.list->jobs.size() : 0;
  }
  if (outlets.log) {
    log_.emplace(plan.index, first_measured_, std::move(outlets.log));
  }
}

void Replication::add_vm(std::size_t index) {
  const Vm& vm = scenario_.vms[index];
  meters_.emplace_back(scenario_, vm);
  std::vector<double> weights;
  weights.reserve(vm.classes.size());
  for (const std::size_t source : vm.classes) {
    weights.push_back(scenario_.sources[source].weight);
  }
  for (std::size_t copy = 0; copy < vm.count; ++copy) {
    Meter* meters = meters_.back().of_copy(copy);
    const std::size_t first_lane = node_of_lane_.size();
    node_of_lane_.resize(first_lane + lanes_per_copy(vm), nodes_.size());
    nodes_.push_back(
        {.policy = policy_kind(vm.discipline).make(Station(vm.cores, lanes_, first_lane, meters), weights),
         .meters = meters,
         .free_places = vm.waiting_room ? vm.cores + *vm.waiting_room : unlimited,
         .first_lane = first_lane,
         .slowness = reference_speed / vm.seats[copy].speed,
         .vm = index,
         .copy = copy});
  }
}

void Replication::count_unusual_exit(const Node& node, const Job& job, double now, bool lost) {
  const Vm& vm = scenario_.vms[node.vm];
  const std::size_t index = vm.classes[job.job_class];
  const Source& source = scenario_.sources[index];
  outstanding_ -= !replay_ || source.list ? 1 : 0;
  if (feeds_[index].journey) {
    feeds_[index].journey->count(job, now, lost);
  }
  if (log_) {
    log_->add(job, csv_text(source.name), csv_text(vm.count > 1 ? copy_name(vm, node.copy) : vm.name), now,
              lost ? JobLog::Next::lost : JobLog::Next::done);
  }
}

void Replication::send(const Parcel& parcel, double now) {
  if (const auto channel = scenario_.sources[parcel.source].channel) {
    uplinks_[*channel]->arrive(parcel, now);
  } else {
    send_over_platform(parcel, now);
  }
}

void Replication::finish_on_channel(std::size_t lane, double now) {
  if (const auto parcel = uplinks_[channel_of(lane)]->finish(lane, now)) {
    if (log_ && is_measured(parcel->job)) {
      log_->add(parcel->job, csv_text(scenario_.sources[parcel->source].name),
                csv_text(scenario_.channels[channel_of(lane)].name), now, JobLog::Next::goes_on);
    }
    send_over_platform(*parcel, now);
  }
}

void Replication::send_over_platform(Parcel parcel, double now) {
  if (parcel.bytes > 0 && seat_of(parcel.node).host != host_of(scenario_, scenario_.sources[parcel.source])) {
    parcels_.push_back(parcel);
    ++on_platform_;
  } else {
    parcel.job.arrival = now;
    enter(nodes_[parcel.node], parcel.job, now);
  }
}

std::optional<Parcel> Replication::take_parcel() {
  if (parcels_.empty()) {
    return std::nullopt;
  }
  const Parcel parcel = parcels_.front();
  parcels_.pop_front();
  return parcel;
}

void Replication::deliver(const Parcel& parcel, double now) {
  settle(now);
  --on_platform_;
  Job job = parcel.job;
  job.arrival = now;
  enter(nodes_[parcel.node], job, now);
}

std::uint64_t Replication::segment_end(std::size_t segment) const {
  return replay_ || segment == segment_count ? unlimited
                                             : first_measured_ + measured_ * (segment + 1) / segment_count;
}

void Replication::end_segment(double now) {
  for (VmMeters& vm : meters_) {
    vm.end_segment(segment_, now);
  }
  record_.duration = record_.elapsed.at(segment_++) = now - opened_at_;
}

void Replication::reach_milestone(double now) {
  if (arrived_ == first_measured_ && !replay_) {
    opened_at_ = now;
    for (VmMeters& vm : meters_) {
      vm.open(now);
    }
  }
  while (arrived_ == segment_end(segment_)) {
    end_segment(now);
    outstanding_ -= segment_ == segment_count ? 1 : 0;
  }
  if (progress_) {
    progress_(arrived_ - std::exchange(reported_, arrived_));
  }
  milestone_ = std::min(arrived_ + progress_step,
                        arrived_ < first_measured_ ? first_measured_ : segment_end(segment_));
}

Record Replication::result() {
  if (replay_) {
    end_segment(record_.end_time);
  }
  std::uint64_t present = on_platform_;
  for (const auto& uplink : uplinks_) {
    present += uplink ? uplink->present() : 0;
  }
  for (const Node& node : nodes_) {
    present += node.policy->present();
  }
  if (!finished() || arrived_ != left_ + present) {
    throw RunError(
        fmt::format("the simulation lost track of jobs: {} arrived, {} left, {} are present and {} awaited",
                    arrived_, left_, present, outstanding_));
  }
  if (log_) {
    log_->flush();
  }
  record_.measured = replay_ ? left_ : measured_;
  record_.simulated = arrived_;
  for (VmMeters& vm : meters_) {
    vm.add_to(record_);
  }
  for (const Feed& feed : feeds_) {
    if (feed.journey) {
      feed.journey->add_to(record_);
    }
  }
  return std::move(record_);
}

}  // namespace queuegrid
