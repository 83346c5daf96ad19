// What balancers see of the system, and what failures do to it.

#include <algorithm>

#include "sim/routing/router.hpp"

namespace queuegrid {

void Journeys::add_balancer(std::size_t vm, const Balancing& balancing, std::uint64_t replication) {
  const auto node_of = [this, &balancing](std::size_t target) {
    return nodes_.first_of(balancing.targets[target].vm) + balancing.targets[target].copy;
  };
  stages_[vm].balancer = std::make_unique<Balancer>(
      scenario_, scenario_.vms[vm], balancing, replication,
      Surroundings{.list_jobs = [this, node_of](
                                    std::size_t target, double now,
                                    std::vector<Sighting>& jobs) { list_jobs(node_of(target), now, jobs); },
                   .move_time = [this, node_of](
                                    std::size_t from, std::size_t to,
                                    double bytes) { return move_time(node_of(from), node_of(to), bytes); }});
  for (std::size_t target = 0; balancing.looks_at_queues() && target < balancing.targets.size(); ++target) {
    const std::size_t node = node_of(target);
    sites_[node].watchers.push_back({vm, target});
    if (balancing.rule != Rule::least_work) {
      continue;
    }
    stages_[nodes_[node].vm].needs_work = true;
    if (Pace* pace = nodes_[node].pace) {
      pace->on_change = [this, node](double now) { report(node, now); };
    }
  }
}

void Journeys::report(std::size_t node, double now) {
  const Site& site = sites_[node];
  if (site.watchers.empty()) {
    return;
  }
  Reading reading{.jobs = static_cast<double>(nodes_.jobs_at(node) + site.incoming.size()), .time = now};
  if (const Stage& stage = stages_[nodes_[node].vm]; stage.needs_work) {
    for (Meter& meter : std::span(nodes_[node].meters, stage.works.size())) {
      reading.work += meter.workload(now);
      reading.drain += meter.drain();
    }
    for (const Job& job : site.incoming) {
      reading.work += job.work;
    }
  }
  for (const auto& [vm, target] : site.watchers) {
    stages_[vm].balancer->report(target, reading);
  }
}

void Journeys::list_jobs(std::size_t node, double now, std::vector<Sighting>& sightings) {
  listed_.clear();
  nodes_[node].policy->list(listed_);
  listed_.insert(listed_.end(), sites_[node].incoming.begin(), sites_[node].incoming.end());
  for (const Job& job : listed_) {
    const Ticket& ticket = tickets_[job.ticket];
    sightings.push_back({ticket.source, ticket.bytes, job.start == never ? -1 : now - job.start});
  }
}

double Journeys::move_time(std::size_t from, std::size_t to, double bytes) const {
  if (!hardware_.is_up(sites_[from].failing_host)) {
    return never;
  }
  const std::size_t from_host = nodes_.seat_of(from).host;
  const std::size_t to_host = nodes_.seat_of(to).host;
  if (!scenario_.platform || from_host == to_host || bytes == 0) {
    return 0;
  }
  // There is no route where inputs never move.
  const auto route = scenario_.platform->routes.find(Platform::route_key(from_host, to_host));
  return route != scenario_.platform->routes.end() ? hardware_.transfer_time(route->second, bytes) : never;
}

void Journeys::forget_incoming(const Message& message) {
  std::vector<Job>& incoming = sites_[message.node].incoming;
  if (const auto found = std::ranges::find(incoming, message.job.ticket, &Job::ticket);
      found != incoming.end()) {
    incoming.erase(found);
  }
}

void Journeys::change_profile(std::size_t profile, double now) {
  hardware_.advance(profile, now);
  lanes_.run_until(first_profile_lane_ + profile, hardware_.next_change(profile));
  const auto& changed = hardware_.profiles()[profile];
  const Hardware::Kind kind = changed.kind;
  const std::size_t index = changed.index;
  if (kind == Hardware::Kind::speed || kind == Hardware::Kind::bandwidth) {
    return;
  }
  if (kind == Hardware::Kind::host_state && changed.process.rate() == 0) {
    for (std::size_t node = 0; node < sites_.size(); ++node) {
      if (sites_[node].failing_host != index) {
        continue;
      }
      for (const Job& job : nodes_.clear(node, now)) {
        lose_at(job, node, now);
      }
      report(node, now);
    }
  }
  cut_off_messages(now);
  tell_balancers_what_is_up();
}

void Journeys::cut_off_messages(double now) {
  const auto cut_off = [this](const Message& message) {
    return !hardware_.is_up(message.failing_sender) || !hardware_.is_up(sites_[message.node].failing_host) ||
           hardware_.broken_link(*message.route) != nullptr;
  };
  for (const Message& message : messages_.cancel_if(cut_off, now)) {
    forget_incoming(message);
    report(message.node, now);
    const Link* broken = hardware_.broken_link(*message.route);
    lose_on_way(
        message.job,
        broken != nullptr
            ? broken->name
            : host_at(scenario_, hardware_.is_up(message.failing_sender) ? message.to : message.from)->name,
        now);
  }
}

/// `serving` tells which balancers have a target that is up. A tier is one target, however many of its nodes
/// are down.
bool Journeys::can_reach(const Vm& front, const Target& target, const std::vector<bool>& serving) const {
  const Vm& vm = scenario_.vms[target.vm];
  if (vm.tier) {
    return true;
  }
  const std::size_t from = front.seats[0].host;
  const std::size_t to = vm.seats[target.copy].host;
  const bool uses_route =
      from != to && std::ranges::any_of(front.classes, [&](std::size_t source) {
        return scenario_.sources[source].sized_at && !scenario_.sources[source].has_stored_input;
      });
  return (!vm.balancing || serving[target.vm]) &&
         hardware_.is_up(sites_[nodes_.first_of(target.vm) + target.copy].failing_host) &&
         !(uses_route && scenario_.platform &&
           hardware_.broken_link(scenario_.platform->route(from, to)) != nullptr);
}

void Journeys::tell_balancers_what_is_up() {
  std::vector<bool> serving(stages_.size());
  const auto targets_of = [&](std::size_t index) {
    return stages_[index].balancer ? std::span(stages_[index].balancer->balancing().targets)
                                   : std::span<const Target>();
  };
  for (bool grown = true; std::exchange(grown, false);) {
    for (std::size_t index = 0; index < stages_.size(); ++index) {
      if (!serving[index] && std::ranges::any_of(targets_of(index), [&](const Target& target) {
            return can_reach(scenario_.vms[index], target, serving);
          })) {
        serving[index] = grown = true;
      }
    }
  }
  for (std::size_t index = 0; index < stages_.size(); ++index) {
    for (std::size_t target = 0; target < targets_of(index).size(); ++target) {
      stages_[index].balancer->set_up(target,
                                      can_reach(scenario_.vms[index], targets_of(index)[target], serving));
    }
  }
}

}  // namespace queuegrid
