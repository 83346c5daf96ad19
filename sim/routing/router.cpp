#include "sim/routing/router.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sim/random/arrivals.hpp"

namespace queuegrid {

std::size_t Journeys::count_lanes(const Scenario& scenario, const Hardware& hardware) {
  const auto tiers = std::ranges::count_if(scenario.vms, [](const Vm& vm) { return vm.tier.has_value(); });
  return Uplink::lane_count * scenario.channels.size() + tiers + hardware.profiles().size();
}

Journeys::Journeys(const Scenario& scenario, std::uint64_t replication, Lanes& lanes, Hardware& hardware,
                   Nodes& nodes, Recorder& journal, const JobCounts& ledger)
    : scenario_(scenario),
      lanes_(lanes),
      hardware_(hardware),
      nodes_(nodes),
      journal_(journal),
      ledger_(ledger),
      messages_(hardware),
      uplinks_(scenario.channels.size()),
      first_tier_lane_(nodes.lane_count() + Uplink::lane_count * uplinks_.size()),
      stages_(scenario.vms.size()),
      sites_(nodes.size()) {
  for (const Source& source : scenario.sources) {
    if (const auto index = source.channel; index && !uplinks_[*index]) {
      const Channel& channel = scenario.channels[*index];
      uplinks_[*index] =
          std::make_unique<Uplink>(RateProcess(channel, !replays_job_list(scenario),
                                               {scenario.run.seed, replication, channel.name + ".rate"}),
                                   lanes, nodes.lane_count() + Uplink::lane_count * *index);
    }
  }
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    sites_[node].failing_host = failing_host(scenario, nodes.vm_of(node), nodes[node].copy);
  }
  add_stages(replication);
  first_profile_lane_ = first_tier_lane_ + tiers_.size();
  for (std::size_t profile = 0; profile < hardware.profiles().size(); ++profile) {
    lanes.run_until(first_profile_lane_ + profile, hardware.next_change(profile));
  }
  tell_balancers_what_is_up();
}

void Journeys::add_stages(std::uint64_t replication) {
  // A source's own law is one stream at all VMs, so that a job has the same work wherever it is sent.
  std::vector<Stream*> own_works(scenario_.sources.size());
  for (std::size_t index = 0; index < stages_.size(); ++index) {
    const Vm& vm = scenario_.vms[index];
    Stage& stage = stages_[index];
    for (const std::size_t member : vm.classes) {
      const Source& source = scenario_.sources[member];
      Stream* works = vm.work ? nullptr : own_works[member];
      if (works == nullptr && work_at(vm, source) != nullptr) {
        works = work_streams_
                    .emplace_back(
                        std::make_unique<Stream>(draw_work(vm, source, scenario_.run.seed, replication)))
                    .get();
      }
      own_works[member] = vm.work ? own_works[member] : works;
      stage.works.push_back(works);
    }
    if (!vm.to.empty()) {
      stage.shares =
          std::make_unique<Stream>(draw_shares({scenario_.run.seed, replication, vm.name + ".to"}));
    }
    if (vm.tier) {
      stage.tier = std::make_unique<TierRun>(scenario_, index, *vm.tier, replication);
      lanes_.run_until(first_tier_lane_ + tiers_.size(), stage.tier->next_update());
      tiers_.push_back(index);
    }
    if (vm.balancing && !vm.classes.empty()) {
      add_balancer(index, *vm.balancing, replication);
    }
  }
}

bool Journeys::is_plain(const Source& source) const {
  const auto first = sites_.begin() + nodes_.first_of(source.vm);
  return makes_one_visit(scenario_, source) &&
         std::all_of(first, first + scenario_.vms[source.vm].count,
                     [](const Site& site) { return site.failing_host == no_host && site.watchers.empty(); });
}

void Journeys::start(std::size_t source, Job job, const ListedJob& listed, std::size_t copy, double now) {
  if (free_tickets_.empty()) {
    free_tickets_.push_back(tickets_.size());
    tickets_.emplace_back();
  }
  job.ticket = free_tickets_.back();
  free_tickets_.pop_back();
  const Source& own = scenario_.sources[source];
  tickets_[job.ticket] = {source, listed.work, listed.size, nodes_.first_of(own.vm) + copy,
                          own.channel.has_value()};
  if (own.host && !hardware_.is_up(own.origin)) {
    lose_on_way(job, own.name, now);
  } else if (own.channel) {
    uplinks_[*own.channel]->arrive({job, listed.size}, now);
  } else {
    leave_source(job, now);
  }
}

void Journeys::leave_source(const Job& job, double now) {
  Ticket& ticket = tickets_[job.ticket];
  const Source& source = scenario_.sources[ticket.source];
  // Once over its channel, a job no longer needs its source.
  const std::size_t failing =
      std::exchange(ticket.on_channel, false) || !source.host ? no_host : source.origin;
  head_for(job, ticket.node, {source.origin, failing, source.has_stored_input ? 0 : ticket.bytes}, now);
}

void Journeys::end_visit(std::size_t node, const Job& job, double now) {
  if (is_update(job)) {
    return;
  }
  Ticket& ticket = tickets_[job.ticket];
  ticket.node = node;
  journal_.visit(job, ticket.source, nodes_[node], now, false);
  report(node, now);
  for (const auto& [vm, target] : sites_[node].watchers) {
    RatioSums unmeasured;
    stages_[vm].balancer->learn(target, {ticket.source, ticket.bytes, now - job.start},
                                ledger_.is_measured(job) ? stages_[vm].squared_errors : unmeasured);
  }
  if (const Stage& stage = stages_[nodes_[node].vm]; stage.shares || stage.tier) {
    onward_.push(job);
  } else {
    leave(job, now, false);
  }
}

void Journeys::move_on(double now) {
  const Job job = onward_.front();
  onward_.pop();
  Ticket& ticket = tickets_[job.ticket];
  if (ticket.on_channel) {
    leave_source(job, now);
    return;
  }
  const std::size_t node = ticket.node;
  Stage& stage = stages_[nodes_[node].vm];
  if (stage.balancer) {
    leave_balancer(job, node, *stage.balancer, now);
    return;
  }
  if (stage.tier) {
    ticket.passage.visits += 1;
    if (const auto next = stage.tier->next(nodes_[node].copy, ticket.passage)) {
      go(job, node - nodes_[node].copy + *next, origin_at(node, ticket), now);
      return;
    }
    if (ledger_.is_measured(job)) {
      stage.tier->count(job, ticket.passage, now);
    }
  }
  leave_vm(job, node, now);
}

/// A balancer that avoids the way out of a loop can keep a job in it, and if that takes no time, stop the
/// clock.
bool Journeys::circles(Ticket& ticket, std::size_t node, const Balancer& balancer, double now) const {
  constexpr std::uint32_t most_passes = 10'000'000;
  ticket.passes_then = std::exchange(ticket.balanced_at, now) == now ? ticket.passes_then + 1 : 0;
  if (++ticket.passes > most_passes) {
    throw RunError(fmt::format("a job has passed balancers {} times: \"{}\" keeps choosing a loop",
                               most_passes, nodes_.vm_of(node).name));
  }
  return ticket.passes_then > 1000 && !balancer.all_up();
}

void Journeys::leave_balancer(const Job& job, std::size_t node, Balancer& balancer, double now) {
  Ticket& ticket = tickets_[job.ticket];
  if (circles(ticket, node, balancer, now)) {
    lose_on_way(job, nodes_.vm_of(node).name, now);
    return;
  }
  Stage& stage = stages_[nodes_[node].vm];
  const std::vector<Target>& targets = balancer.balancing().targets;
  const auto node_of = [&](std::size_t target) {
    return nodes_.first_of(targets[target].vm) + targets[target].copy;
  };
  const auto [target, holder] = balancer.choose({ticket.source, ticket.bytes}, now);
  if (balancer.balancing().replicas == 0) {
    const std::size_t vm = targets[target].vm;
    head_for(job, stages_[vm].tier ? any_entry(vm, *stage.shares) : node_of(target), origin_at(node, ticket),
             now);
    return;
  }
  if (!holder) {
    lose_on_way(job, nodes_.vm_of(node).name, now);
    return;
  }
  const double bytes = holder == target ? 0 : ticket.bytes;
  if (ledger_.is_measured(job)) {
    stage.local.add(holder == target ? 1 : 0);
    stage.moved.add(bytes);
  }
  head_for(job, node_of(target),
           {nodes_.seat_of(node_of(*holder)).host, sites_[node_of(*holder)].failing_host, bytes}, now);
}

void Journeys::leave_vm(const Job& job, std::size_t node, double now) {
  if (Stream* shares = stages_[nodes_[node].vm].shares.get()) {
    double left = shares->next();
    for (const Hop& hop : nodes_.vm_of(node).to) {
      if (left -= hop.share; left < 0) {
        head_for(job, any_entry(hop.vm, *shares), origin_at(node, tickets_[job.ticket]), now);
        return;
      }
    }
  }
  leave(job, now, false);
}

Journeys::Origin Journeys::origin_at(std::size_t node, const Ticket& ticket) const {
  if (ticket.bytes == 0 || scenario_.sources[ticket.source].has_stored_input) {
    return {};
  }
  return {nodes_.seat_of(node).host, sites_[node].failing_host, ticket.bytes};
}

std::size_t Journeys::any_entry(std::size_t vm, Stream& shares) const {
  const std::size_t copies = entry_copies(scenario_.vms[vm]);
  return nodes_.first_of(vm) + (copies > 1 ? index_at(shares.next(), copies) : 0);
}

/// Into an element, as opposed to on within a tier.
void Journeys::head_for(const Job& job, std::size_t node, const Origin& origin, double now) {
  if (TierRun* tier = stages_[nodes_[node].vm].tier.get()) {
    tickets_[job.ticket].passage = tier->begin();
  }
  go(job, node, origin, now);
}

void Journeys::go(Job job, std::size_t node, const Origin& origin, double now) {
  const Ticket& ticket = tickets_[job.ticket];
  const std::vector<std::size_t>& classes = nodes_.vm_of(node).classes;
  job.job_class = std::ranges::lower_bound(classes, ticket.source) - classes.begin();
  Stream* works = stages_[nodes_[node].vm].works[job.job_class];
  job.work = (works != nullptr ? works->next() : ticket.work) * nodes_[node].slowness;
  job.arrival = now;
  job.start = never;
  send(job, node, origin, now);
}

void Journeys::send(const Job& job, std::size_t node, const Origin& origin, double now) {
  const std::size_t to = origin.bytes > 0 ? nodes_.seat_of(node).host : origin.host;
  if (!scenario_.platform || to == origin.host || !hardware_.is_up(sites_[node].failing_host)) {
    enter(job, node, now);
    return;
  }
  const Route& route = scenario_.platform->route(origin.host, to);
  if (const Link* broken = hardware_.broken_link(route)) {
    lose_on_way(job, broken->name, now);
    return;
  }
  messages_.send({job, node, origin.bytes, origin.host, to, origin.failing_host, &route}, now);
  if (!sites_[node].watchers.empty()) {
    sites_[node].incoming.push_back(job);
    report(node, now);
  }
}

void Journeys::deliver(std::uint64_t message, double now) {
  const Message arrived = messages_.receive(message, now);
  forget_incoming(arrived);
  enter(arrived.job, arrived.node, now);
}

void Journeys::enter(Job job, std::size_t node, double now) {
  job.arrival = now;
  if (!hardware_.is_up(sites_[node].failing_host) || !nodes_[node].enter(job, now)) {
    lose_at(job, node, now);
  } else if (!is_update(job) && tickets_[job.ticket].passage.visits == 0) {
    tickets_[job.ticket].passage.entered = now;
  }
  report(node, now);
}

void Journeys::lose_on_way(Job job, std::string_view element, double now) {
  if (!is_update(job)) {
    job.start = never;
    journal_.stay(job, tickets_[job.ticket].source, element, now, true);
    leave(job, now, true);
  }
}

void Journeys::lose_at(const Job& job, std::size_t node, double now) {
  if (!is_update(job)) {
    journal_.visit(job, tickets_[job.ticket].source, nodes_[node], now, true);
    leave(job, now, true);
  }
}

void Journeys::leave(const Job& job, double now, bool lost) {
  journal_.leave(job, tickets_[job.ticket].source, now, lost);
  free_tickets_.push_back(job.ticket);
}

void Journeys::fire(std::size_t lane, double now) {
  if (lane >= first_profile_lane_) {
    change_profile(lane - first_profile_lane_, now);
  } else if (lane >= first_tier_lane_) {
    const std::size_t vm = tiers_[lane - first_tier_lane_];
    send_update(vm, now);
    lanes_.run_until(lane, stages_[vm].tier->next_update());
  } else if (const auto job = uplinks_[channel_of(lane)]->finish(lane, now)) {
    journal_.stay(*job, tickets_[job->ticket].source, scenario_.channels[channel_of(lane)].name, now, false);
    onward_.push(*job);
  }
}

void Journeys::send_update(std::size_t vm, double now) {
  TierRun& run = *stages_[vm].tier;
  for (const std::size_t copy : run.take_update()) {
    const std::size_t node = nodes_.first_of(vm) + copy;
    send({.work = run.draw_update_work() * (reference_speed / nodes_.seat_of(node).speed),
          .deadline = never,
          .id = std::numeric_limits<std::uint64_t>::max(),  // never measured
          .job_class = static_cast<std::uint32_t>(scenario_.vms[vm].classes.size()),
          .ticket = update_ticket},
         node, {run.tier().update_origin, no_host, run.tier().update_size}, now);
  }
}

const Uplink* Journeys::uplink_of(std::size_t lane) const {
  return lane >= nodes_.lane_count() && lane < first_tier_lane_ ? uplinks_[channel_of(lane)].get() : nullptr;
}

const Hardware::Profile* Journeys::profile_of(std::size_t lane) const {
  return lane >= first_profile_lane_ ? &hardware_.profiles()[lane - first_profile_lane_] : nullptr;
}

std::uint64_t Journeys::count_under_way() const {
  std::uint64_t jobs = onward_.size();
  for (const auto& uplink : uplinks_) {
    jobs += uplink ? uplink->present() : 0;
  }
  for (const auto& [number, message] : messages_.messages()) {
    jobs += is_update(message.job) ? 0 : 1;
  }
  return jobs;
}

void Journeys::read(double now, std::vector<RatioSums>& ratios) {
  for (std::size_t channel = 0; channel < uplinks_.size(); ++channel) {
    if (const auto& uplink = uplinks_[channel]) {
      ratios.push_back({{Scope::channel, Quantity::utilization, channel},
                        uplink->bits_sent(),
                        uplink->bits_possible(now)});
    }
  }
  for (const std::size_t vm : tiers_) {
    stages_[vm].tier->read(nodes_, now, ratios);
  }
}

void Journeys::add_to(Record& record) {
  for (std::size_t vm = 0; vm < stages_.size(); ++vm) {
    Stage& stage = stages_[vm];
    if (stage.tier) {
      stage.tier->add_to(record);
    }
    if (stage.balancer && stage.balancer->balancing().replicas > 0) {
      stage.local.key = {Scope::placement, Quantity::local_share, vm};
      stage.moved.key = {Scope::placement, Quantity::bytes_moved, vm};
      stage.squared_errors.key = {Scope::placement, Quantity::prediction_error, vm};
      record.ratios.insert(record.ratios.end(), {stage.local, stage.moved, stage.squared_errors});
    }
  }
}

}  // namespace queuegrid
