#include "model/system/features.hpp"

#include <array>
#include <bit>

// Each function here binds all fields of a type by name, so that it stops compiling when the type gains one.
// If the new field can change a result, give it a new Feature. Never file it under one that predictors
// already understand, unless all of them allow for it.

namespace queuegrid {
namespace {

Features features_of_law(const Law& law) {
  const auto& [kind, mean, scv, samples, modulation] = law;
  return kind == LawKind::exponential ? Features{} : Features{Feature::other_laws};
}

Features features_of_source(const Source& source) {
  const auto& [name, where, arrivals, work, job_file, list, vm, path, count, weight, priority, deadline, host,
               origin, size, channel, sized_at, has_stored_input, links] = source;
  // Weights and priorities count only under a discipline that uses them.
  Features used = features_of_law(arrivals) | features_of_law(work.value_or(Law{}));
  used.add_if(job_file.has_value(), Feature::job_list);
  used.add_if(count > 1, Feature::copies);
  used.add_if(deadline != never, Feature::deadlines);
  used.add_if(channel.has_value(), Feature::channel);
  used.add_if(!links.empty(), Feature::links);
  return used;
}

Features features_of_balancing(const Balancing& balancing) {
  const auto& [rule, targets, by_capacity, choices, stale, replicas, replicas_given, moves, learns, slope] =
      balancing;
  Features used{is_analysed(rule) ? Feature::balancer : Feature::other_policy};
  used.add_if(stale > 0, Feature::stale_view);
  used.add_if(replicas > 0, Feature::replicas);
  return used;
}

Features features_of_tier(const Tier& tier) {
  const auto& [structure, topology, nodes, fanout, virtual_servers, update_rate, task_size, update_size,
               update_host, update_origin] = tier;
  Features used{Feature::scheduler_tier};
  used.add_if(update_size > 0, Feature::links);
  return used;
}

Features features_of_vm(const Vm& vm) {
  const auto& [name, where, count, cores, discipline, preemptive, miss_probability, waiting_room, speed, work,
               hosts, to, balancing, tier, classes, seats, rates, kept, kept_is_exact] = vm;
  Features used = features_of(discipline) | features_of_law(work.value_or(Law{})) |
                  (balancing ? features_of_balancing(*balancing) : Features{}) |
                  (tier ? features_of_tier(*tier) : Features{});
  used.add_if(count > 1, Feature::copies);
  used.add_if(cores > 1, Feature::several_cores);
  used.add_if(classes.size() > 1, Feature::several_classes);
  used.add_if(waiting_room.has_value(), Feature::finite_room);
  used.add_if(!to.empty(), Feature::routing);
  return used;
}

Features features_of_platform(const Platform& platform) {
  const auto& [file, xml, hosts, link_profiles, links, routes] = platform;
  Features used;
  for (const auto& [name, speed, cores, wattage, given, cores_wanted, speed_profile, state_profile] : hosts) {
    used.add_if(cores_wanted > cores || speed_profile, Feature::varying_hardware);
    used.add_if(state_profile != nullptr, Feature::failures);
  }
  for (const auto& [name, id, bandwidth, shared, wattage, profile, state_profile, channel, first_sender,
                    bit_rate, variance_rate] : links) {
    used.add_if(true, Feature::links);
    used.add_if(profile != nullptr, Feature::varying_hardware);
    used.add_if(state_profile != nullptr, Feature::failures);
  }
  return used;
}

Features features_of_fluid(const Scenario& scenario) {
  Features used;
  for ([[maybe_unused]] const auto& [name, where, trace_file, reading, loops, replayed, fit_states, trace,
                                     chain, link, fits_queue, queue_chain] : scenario.channels) {
    used.add_if(true, Feature::channel);
  }
  for ([[maybe_unused]] const auto& [name, where, rate, offloaded, channel, instance, host] :
       scenario.devices) {
    used.add_if(true, Feature::fluid);
  }
  for ([[maybe_unused]] const auto& [name, where, capacity, host] : scenario.instances) {
    used.add_if(true, Feature::fluid);
  }
  return used;
}

}  // namespace

std::string_view describe(Feature feature) {
  constexpr std::array texts{"a finite waiting room",
                             "several cores",
                             "several classes",
                             "processor sharing",
                             "weighted sharing",
                             "priorities",
                             "service by deadline",
                             "a discipline that it does not know",
                             "laws that are not exponential",
                             "several copies",
                             "routes between VMs",
                             "a balancer",
                             "a balancer policy that it does not know",
                             "a stale view",
                             "replicas",
                             "a scheduler tier",
                             "deadlines",
                             "a job list",
                             "a channel",
                             "a fluid",
                             "transfers over links",
                             "hardware of varying speed",
                             "hardware that fails"};
  return texts.at(static_cast<std::size_t>(feature));
}

std::optional<Feature> Features::first() const {
  return bits_ != 0 ? std::optional(static_cast<Feature>(std::countr_zero(bits_))) : std::nullopt;
}

Features features_of(Discipline discipline) {
  switch (discipline) {
    case Discipline::fcfs:
      return {};
    case Discipline::ps:
      return {Feature::processor_sharing};
    case Discipline::gps:
    case Discipline::weighted_pps:
      return {Feature::head_of_line_sharing};
    case Discipline::priority:
    case Discipline::preemptive_priority:
      return {Feature::priorities};
    case Discipline::edf:
    case Discipline::deadline:
      return {Feature::deadline_order};
    default:
      return {Feature::other_discipline};
  }
}

Features features_at(const Scenario& scenario, const Vm& vm) {
  Features used = features_of_vm(vm);
  for (const std::size_t source : vm.classes) {
    used = used | features_of_source(scenario.sources[source]);
  }
  return used;
}

Features features_of(const Scenario& scenario) {
  const auto& [title, run, sources, vms, channels, devices, instances, platform_file, platform, resolved,
               inputs, notes, doubts] = scenario;
  // These say how long to run and what to report, and change nothing in the system.
  [[maybe_unused]] const auto& [seed, precision, max_jobs, tolerance, watch, jobs, time_bounds, percentiles,
                                states, named, asked_at] = run;
  Features used = features_of_fluid(scenario) | (platform ? features_of_platform(*platform) : Features{});
  for (const Vm& vm : vms) {
    used = used | features_of_vm(vm);
  }
  for (const Source& source : sources) {
    used = used | features_of_source(source);
  }
  return used;
}

}  // namespace queuegrid
