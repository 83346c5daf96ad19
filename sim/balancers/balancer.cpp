#include "sim/balancers/balancer.hpp"

#include <cmath>
#include <numeric>

#include "sim/core/instant.hpp"

namespace queuegrid {
namespace {

std::vector<View::Entry> entries_of(const Scenario& scenario, const Balancing& balancing) {
  std::vector<View::Entry> entries;
  entries.reserve(balancing.targets.size());
  for (const Target& target : balancing.targets) {
    const Vm& vm = scenario.vms[target.vm];
    entries.push_back(
        {target.weight, static_cast<double>(vm.cores), vm.seats[target.copy].speed / reference_speed});
  }
  return entries;
}

}  // namespace

View::View(std::vector<Entry> entries, const StreamId& id)
    : entries_(std::move(entries)),
      weights_(entries_.size()),
      count_up_(entries_.size()),
      shares_(draw_shares(id)) {
  for (std::size_t target = 0; target < entries_.size(); ++target) {
    weights_.set(target, entries_[target].weight);
  }
}

void View::draw_targets(std::size_t count, std::vector<std::size_t>& targets) {
  targets.clear();
  // Taking a target out of the tree costs more than a draw, so that waits until one comes twice.
  std::size_t taken_out = 0;
  while (targets.size() < std::min(count, count_up_)) {
    const std::size_t target = draw_target();
    if (std::find(targets.begin() + taken_out, targets.end(), target) == targets.end()) {
      targets.push_back(target);
      continue;
    }
    for (; taken_out < targets.size(); ++taken_out) {
      weights_.set(targets[taken_out], 0);
    }
  }
  for (std::size_t place = 0; place < taken_out; ++place) {
    weights_.set(targets[place], entries_[targets[place]].weight);
  }
}

Balancer::Balancer(const Scenario& scenario, const Vm& vm, const Balancing& balancing,
                   std::uint64_t replication, Surroundings surroundings)
    : balancing_(balancing),
      surroundings_(std::move(surroundings)),
      view_(entries_of(scenario, balancing), {scenario.run.seed, replication, vm.name + ".choice"}),
      chooser_(make_chooser(
          {scenario, vm, balancing, view_, surroundings_, {scenario.run.seed, replication, vm.name}})),
      unseen_(balancing.stale > 0 ? view_.size() : 0),
      shuffled_(view_.size()),
      replica_shares_(draw_shares({scenario.run.seed, replication, vm.name + ".replicas"})) {
  std::iota(shuffled_.begin(), shuffled_.end(), 0);
  for (std::size_t target = 0; target < view_.size(); ++target) {
    chooser_->update(target);
  }
}

void Balancer::report(std::size_t target, const QueueReading& reading) {
  if (balancing_.stale == 0) {
    view_.entries_[target].reading = reading;
    chooser_->update(target);
    return;
  }
  look(reading.time);
  if (!std::exchange(unseen_[target], reading)) {
    changed_.push_back(target);
  }
}

void Balancer::look(double now) {
  if (balancing_.stale == 0) {
    view_.time_ = now;
    return;
  }
  // Nothing has changed since the last multiple of the period, or this would have run before.
  const double latest = std::floor(end_of_instant(now) / balancing_.stale) * balancing_.stale;
  if (latest > view_.time_) {
    view_.time_ = latest;
    for (const std::size_t target : changed_) {
      view_.entries_[target].reading = std::exchange(unseen_[target], std::nullopt).value_or(QueueReading{});
      chooser_->update(target);
    }
    changed_.clear();
  }
}

void Balancer::set_up(std::size_t target, bool up) {
  if (View::Entry& entry = view_.entries_[target]; entry.up != up) {
    entry.up = up;
    view_.count_up_ = up ? view_.count_up_ + 1 : view_.count_up_ - 1;
    view_.weights_.set(target, up ? entry.weight : 0);
    chooser_->update(target);
  }
}

Balancer::Choice Balancer::choose(const JobView& job, double now) {
  look(now);
  for (std::size_t place = 0; place < balancing_.replicas; ++place) {
    std::swap(shuffled_[place],
              shuffled_[place + index_at(replica_shares_.next(), shuffled_.size() - place)]);
  }
  const JobToPlace placed{job, {shuffled_.data(), balancing_.replicas}};
  const std::size_t target =
      view_.count_up() > 0 ? chooser_->choose(placed) : index_at(view_.draw_share(), view_.size());
  return {target, nearest_holder(placed, target)};
}

std::optional<std::size_t> Balancer::nearest_holder(const JobToPlace& placed, std::size_t target) const {
  if (std::ranges::find(placed.holders, target) != placed.holders.end()) {
    return target;
  }
  std::optional<std::size_t> nearest;
  double least = never;
  for (const std::size_t holder : placed.holders) {
    if (const double time = surroundings_.move_time(holder, target, placed.job.bytes); time < least) {
      least = time;
      nearest = holder;
    }
  }
  return nearest;
}

}  // namespace queuegrid
