#include "sim/elements/tier_element.hpp"

#include <limits>
#include <map>
#include <tuple>

#include "model/traffic/traffic.hpp"

namespace queuegrid {

TierElement::TierElement(Context& context, std::size_t index, const Tier& tier)
    : VmElement(context, index),
      tier_(tier),
      levels_(levels_of(tier)),
      goals_(draw_choices(levels_[0].nodes, context.stream(vm().name + ".targets"))),
      ways_(draw_shares(context.stream(vm().name + ".steps"))),
      update_gaps_(draw_values({.mean = 1 / (tier.virtual_servers * tier.update_rate)},
                               context.stream(vm().name + ".updates"))),
      update_owners_(draw_choices(levels_[0].nodes, context.stream(vm().name + ".updates.owners"))),
      update_works_(draw_values({.mean = tier.task_size / reference_speed},
                                context.stream(vm().name + ".updates.work"))),
      meter_(service_range(context.scenario, vm()).shortest, context.scenario.run.time_bounds),
      visits_{{Scope::tier, Quantity::visits, index}} {
  always_pass_on();
  if (tier.structure == Structure::partial_table) {
    graph_.emplace(tier);
  }
  for (std::size_t level = 0; tier.structure == Structure::hierarchical && level < levels_.size(); ++level) {
    level_times_.push_back({{Scope::level, Quantity::response_time, index, level}});
  }
  if (tier.update_rate > 0 && !vm().classes.empty()) {
    context.timers.reserve_lane();
    plan_update();
  }
}

void TierElement::prepare(Job& job, std::size_t copy) {
  context().router.request_of(job).steps = {.goal = static_cast<std::size_t>(goals_.next())};
  VmElement::prepare(job, copy);
}

void TierElement::accept(const Job& job, std::size_t copy, double now) {
  if (job.request != background) {
    Request::Steps& steps = context().router.request_of(job).steps;
    steps.began = steps.count == 0 ? now : steps.began;
  }
  VmElement::accept(job, copy, now);
}

void TierElement::pass_on(const Job& job, std::size_t copy, double now) {
  Request::Steps& steps = context().router.request_of(job).steps;
  if (!level_times_.empty() && context().recorder.is_measured(job)) {
    level_times_[static_cast<std::size_t>(steps.count)].add(now - job.arrival);
  }
  steps.count += 1;
  Job onward = job;
  if (const auto next = next_node(copy, steps)) {
    VmElement::prepare(onward, *next);
    context().router.send(onward, {index(), *next}, departure_from(copy, job), now);
    return;
  }
  if (context().recorder.is_measured(job)) {
    onward.born = steps.began;
    meter_.count(onward, now, false);
    visits_.add(steps.count);
  }
  VmElement::pass_on(job, copy, now);
}

std::optional<std::size_t> TierElement::next_node(std::size_t node, const Request::Steps& steps) {
  if (graph_ && node != steps.goal) {
    const std::vector<std::size_t>& ways = graph_->steps_to((steps.goal + tier_.nodes - node) % tier_.nodes);
    return (node + ways[ways.size() > 1 ? index_at(ways_.next(), ways.size()) : 0]) % tier_.nodes;
  }
  if (tier_.structure != Structure::hierarchical) {
    return std::nullopt;
  }
  // A request in a tree has been served once at each level so far.
  const auto level = static_cast<std::size_t>(steps.count) - 1;
  const std::size_t place = node - levels_[level].first_node;
  if (place == steps.goal / (levels_[0].nodes / levels_[level].nodes)) {
    return std::nullopt;
  }
  return levels_[level + 1].first_node + place / tier_.fanout[level];
}

void TierElement::plan_update() {
  next_update_ += update_gaps_.next();
  context().timers.set(next_update_, [this](double now) {
    send_update(now);
    plan_update();
  });
}

void TierElement::send_update(double now) {
  if (tier_.structure == Structure::full_table) {
    for (std::size_t node = 0; node < tier_.nodes; ++node) {
      send_update_to(node, now);
    }
    return;
  }
  const auto owner = static_cast<std::size_t>(update_owners_.next());
  for (const TierLevel& level : levels_) {
    send_update_to(level.first_node + owner / (levels_[0].nodes / level.nodes), now);
  }
}

void TierElement::send_update_to(std::size_t node, double now) {
  const Job update{.work = update_works_.next() * (reference_speed / vm().seats[node].speed),
                   .deadline = never,
                   .id = std::numeric_limits<std::uint64_t>::max(),  // never measured
                   .job_class = static_cast<std::uint32_t>(vm().classes.size()),
                   .request = background};
  context().router.send(update, {index(), node}, {{tier_.update_origin}, tier_.update_size}, now);
}

void TierElement::read(double now, std::vector<RatioSums>& ratios) {
  // The busiest of many equal nodes would only be the luckiest, so equal nodes are measured together.
  struct Group {
    double nodes = 0;
    double up = 0;        ///< on average, and weighed by the pace under a speed profile
    double requests = 0;  ///< busy seconds, or under a speed profile seconds of work, like the next
    double updates = 0;
    double stalled = 0;  ///< busy seconds beyond those
  };
  const Scenario& scenario = context().scenario;
  std::map<std::tuple<std::size_t, double, std::size_t>, Group> groups;
  for (const TierLevel& level : levels_) {
    for (std::size_t copy = level.first_node; copy < level.first_node + level.nodes; ++copy) {
      const CopyPlacement& placement = vm().seats[copy];
      const Host* host = host_at(scenario, placement.host);
      const bool ordinary = host == nullptr || (is_dedicated(*host) && !host->state_profile);
      Group& group = groups[{&level - levels_.data(), placement.speed, ordinary ? no_host : placement.host}];
      Meter* meters = context().copies.of_vm(index())[copy].meters;
      group.nodes += 1;
      // A job keeps a stopped core busy however small it is, so there busy time does not grow with the
      // clients.
      const bool by_work = host != nullptr && host->speed_profile && host->cores_wanted <= host->cores;
      group.up +=
          (host != nullptr ? availability(host->state_profile) : 1) * (by_work ? placement.mean_pace : 1);
      for (std::size_t job_class = 0; job_class <= vm().classes.size(); ++job_class) {
        const double busy = meters[job_class].busy_seconds(now);
        const double counted = by_work ? meters[job_class].served_seconds(now) : busy;
        (job_class < vm().classes.size() ? group.requests : group.updates) += counted;
        group.stalled += busy - counted;
      }
    }
  }
  const double clients = count_clients(scenario, vm());
  const auto add = [&](RatioSums::Key key, const Group& group) {
    key.quantity = Quantity::utilization;
    ratios.push_back({key, group.requests + group.updates + group.stalled, group.nodes * now});
    key.quantity = Quantity::max_clients;
    ratios.push_back({key, clients * (group.up * now - group.updates), group.requests});
  };
  std::size_t in_tier = 0;
  std::vector<std::size_t> in_level(level_times_.size());
  for (const auto& [key, group] : groups) {
    add({.scope = Scope::tier, .element = index(), .group = in_tier++}, group);
    if (const std::size_t level = std::get<0>(key); level < in_level.size()) {
      add({.scope = Scope::level, .element = index(), .member = level, .group = in_level[level]++}, group);
    }
  }
}

void TierElement::add_to(Record& record) {
  meter_.add_to(record);
  record.ratios.push_back(visits_);
  record.ratios.insert(record.ratios.end(), level_times_.begin(), level_times_.end());
}

}  // namespace queuegrid
