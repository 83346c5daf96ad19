#include "sim/planning/run_length.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/placement/placement.hpp"
#include "model/traffic/traffic.hpp"
#include "sim/planning/relaxation.hpp"
#include "sim/planning/rounds.hpp"
#include "sim/random/rate_process.hpp"

namespace queuegrid {
namespace {

constexpr double warm_up_relaxations = 8;      // leaves e^-8 of the start's bias
constexpr double measured_relaxations = 1600;  // makes a mean nearly normal
constexpr double draws_per_kurtosis = 1000;
constexpr double least_draws = 200;

/// Waits follow the work's second moment, whose estimate needs the fourth. Throughput needs the gaps' mean.
double draws_needed(const Law& law, bool is_work) {
  if (law.kind == LawKind::mmpp || law.scv == 0) {
    return least_draws;
  }
  const Law unit = scaled(law, 1 / law.mean);
  if (is_work) {
    return draws_per_kurtosis * moment(unit, 4) / std::pow(moment(unit, 2), 2);
  }
  if (law.kind == LawKind::pareto) {
    return law.scv > 2 ? never : 0;
  }
  return 30 * std::pow(moment(unit, 3), 2) / std::pow(moment(unit, 2), 3);
}

void add_tail_needs(const Scenario& scenario, const Source& source, double total_rate, RunNeeds& needs) {
  const double budget = static_cast<double>(std::max(scenario.run.max_jobs, scenario.run.jobs.value_or(0)));
  for (const Stop& stop : source.path) {
    const Vm& vm = scenario.vms[stop.vm];
    PartNeeds& part = needs.parts[stop.vm];
    double rate = 0;
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      rate += rate_at(vm, copy, stop.job_class);
    }
    for (const bool is_work : {true, false}) {
      const double draws = draws_needed(is_work ? *work_at(vm, source) : source.arrivals, is_work);
      if (draws > std::max(budget, static_cast<double>(RunSettings{}.max_jobs))) {
        part.heavy_tail = true;
        needs.warnings.push_back(fmt::format(
            "The tail of the {} of {} is too heavy for an interval to mean much: rare huge values decide the "
            "means at {}, and a run may see none of them. Percentiles are safer.",
            is_work ? "work" : "gaps", source.name, vm.name));
      } else if (const double own = is_work ? rate : arrival_rate(source);
                 own > 1e-9 * arrival_rate(source)) {
        part.jobs = std::max(part.jobs, draws * total_rate / own);
      }
    }
  }
}

/// About how long a job spends on its routes, and at the VMs after its first visit.
double journey_time(const Scenario& scenario, const Source& source, const std::vector<VmRelaxation>& vms,
                    double latency) {
  double seconds = 0;
  for (const Stop& stop : source.path) {
    const Vm& vm = scenario.vms[stop.vm];
    const Relaxation& times = vms[stop.vm].slowest;
    double visits = 0;
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      visits += rate_at(vm, copy, stop.job_class) / arrival_rate(source);
    }
    const double passed_on = vm.to.empty() && !vm.tier ? 0 : visits;
    seconds += passed_on * (times.service + times.queue * std::abs(1 - times.load)) +
               (source.links.empty() ? 0 : visits * latency / 4);
  }
  return seconds;
}

/// A replication must outlast a period, and start anywhere in it.
void add_travel_and_periods(const Scenario& scenario, const std::vector<VmRelaxation>& vms, double total_rate,
                            RunNeeds& needs) {
  double latency = 0;
  if (scenario.platform) {
    for (const auto& [key, route] : scenario.platform->routes) {
      latency = std::max(latency, route.latency);
    }
  }
  for (const Source& source : scenario.sources) {
    const Fading way = on_the_way(scenario, source);
    const double journey = journey_time(scenario, source, vms, latency);
    const bool regular = source.arrivals.scv < 0.25 && scenario.sources.size() > 1;
    const auto& bursts = source.arrivals.modulation;
    needs.phase_locked |= source.arrivals.scv == 0 && way.period > 0;
    for (const Stop& stop : source.path) {
      PartNeeds& own = needs.parts[stop.vm];
      own.period = std::max(own.period, regular ? total_rate / arrival_rate(source) : 0);
      own.warm_up = std::max({own.warm_up, own.period,
                              total_rate * (warm_up_relaxations * (way.relaxation + journey) + way.period)});
      own.jobs = std::max(
          {own.jobs,
           total_rate * (measured_relaxations * way.relaxation + most_first_replications * way.period),
           total_rate * way.to_see_all,
           bursts ? total_rate * time_to_see_all(*bursts) / static_cast<double>(source.count) : 0});
      own.memory = std::max(own.memory, 2 * arrival_rate(source) * way.relaxation);
    }
  }
}

/// A balancer that looks at the queues joins them into one, which forgets sooner than each would alone.
void allow_for_balancer(const Scenario& scenario, std::size_t index, double total_rate,
                        std::vector<VmRelaxation>& vms, RunNeeds& needs) {
  constexpr double jobs_to_learn = 6000;
  const Vm& front = scenario.vms[index];
  if (!front.balancing || !front.balancing->looks_at_queues() || !is_analysed(front.balancing->rule) ||
      front.classes.empty()) {
    return;
  }
  const Balancing& balancing = *front.balancing;
  const double rate = entry_rate(scenario, index);
  for (const Hop& hop : front.to) {
    PartNeeds& own = needs.parts[hop.vm];
    VmRelaxation& times = vms[hop.vm];
    // Between two looks all jobs make the same mistake, so those periods are the observations.
    own.warm_up = std::max(own.warm_up, total_rate * warm_up_relaxations * 3 * balancing.stale);
    own.jobs = std::max(own.jobs, total_rate * measured_relaxations * balancing.stale);
    own.memory = std::max(own.memory, rate * balancing.stale);
    if (balancing.rule == Rule::locality && balancing.learns && rate > 0) {
      own.warm_up = std::max(own.warm_up, jobs_to_learn * total_rate / rate);
    }
    const bool joins = balancing.stale == 0 && balancing.rule != Rule::idle_queue &&
                       balancing.rule != Rule::locality &&
                       rate * hop.share > 0.999 * entry_rate(scenario, hop.vm);
    if (const double joined = times.slowest.queue * (1 / times.copies + std::abs(1 - times.slowest.load));
        joins && joined < times.slowest.queue) {
      times.copies *= joined / times.slowest.queue;
      times.slowest.queue = joined;
    }
  }
}

/// Whether a queue could grow although the traffic equations give it a load below 1.
bool may_be_unstable(const Scenario& scenario) {
  return std::ranges::any_of(scenario.vms, [&](const Vm& vm) {
    const bool reorders = vm.discipline != Discipline::fcfs && vm.discipline != Discipline::ps && !vm.tier;
    return (vm.balancing && vm.balancing->looks_at_queues()) || find_hardware_effect(scenario, vm) ||
           (!vm.to.empty() && (vm.waiting_room || reorders));
  });
}

}  // namespace

RunNeeds assess_job_needs(const Scenario& scenario) {
  RunNeeds needs;
  for (const Vm& vm : scenario.vms) {
    needs.parts.push_back({.name = vm.name});
  }
  if (replays_job_list(scenario)) {
    return needs;
  }
  const double total_rate = total_arrival_rate(scenario);
  for (const Source& source : scenario.sources) {
    needs.phase_locked |= source.count > 1 && source.arrivals.kind == LawKind::deterministic;
    add_tail_needs(scenario, source, total_rate, needs);
  }
  std::vector<VmRelaxation> vms = relax_vms(scenario);
  std::vector<double> repeats(vms.size(), 1);
  for (const Source& source : scenario.sources) {
    for (const Stop& stop : source.path) {
      repeats[stop.vm] = std::max(repeats[stop.vm], stop.repeats);
    }
  }
  add_travel_and_periods(scenario, vms, total_rate, needs);
  needs.may_be_unstable = may_be_unstable(scenario);
  needs.events = needs.updates = total_update_rate(scenario) / total_rate;
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    allow_for_balancer(scenario, index, total_rate, vms, needs);
    for (std::size_t copy = 0; computes(scenario.vms[index]) && copy < scenario.vms[index].count; ++copy) {
      needs.events += rate_at(scenario.vms[index], copy) / total_rate;
    }
  }
  // Many visits make a job's time less skewed, and dearer.
  needs.jobs = std::clamp(10 * least_jobs / needs.events, least_jobs / 10, least_jobs);
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    PartNeeds& own = needs.parts[index];
    Relaxation times = vms[index].slowest;
    times.queue *= repeats[index];  // a job that comes back is one job with that much more work
    // Many cores take longer to fill to within their own noise.
    const double service_relaxations = warm_up_relaxations + std::log(static_cast<double>(vm.cores));
    own.warm_up += total_rate * (warm_up_relaxations * (times.queue + times.arrivals) +
                                 service_relaxations * times.service + 2 * times.filling);
    double bursts = 0;
    for (const std::size_t source : vm.classes) {
      if (const auto& chain = scenario.sources[source].arrivals.modulation) {
        bursts =
            std::max(bursts, chain->relaxation_time / static_cast<double>(scenario.sources[source].count));
      }
    }
    // Copies are nearly independent, so together they need no more than one alone.
    own.jobs =
        std::max(own.jobs, total_rate * measured_relaxations * (times.queue / vms[index].copies + bursts));
    own.memory += 2 * vms[index].rate * (times.queue + times.service + bursts);
    needs.warm_up = std::max(needs.warm_up, own.warm_up);
    needs.jobs = std::max(needs.jobs, own.jobs);
    needs.period = std::max(needs.period, own.period);
  }
  return needs;
}

RunNeeds assess_fluid_needs(const Scenario& scenario) {
  RunNeeds needs{.parts = {{.name = "the devices and instances"}}};
  if (fluid_runs_once(scenario)) {
    return needs;
  }
  double changes = 0;  // per second
  int traces = 0;
  Fading slowest;
  for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
    const Channel& channel = scenario.channels[index];
    const double input = offloaded_to(scenario.devices, &Device::channel, index);
    if (input == 0) {
      continue;
    }
    changes += change_rate(channel);
    traces += channel.replayed ? 1 : 0;
    const Fading fading = behind_channel(channel, input, 0);
    slowest.period = std::max(slowest.period, fading.period);
    slowest.to_see_all = std::max(slowest.to_see_all, fading.to_see_all);
    for (const Device& device : scenario.devices) {
      // An instance works off a device's backlog with its spare capacity.
      const double spare = scenario.instances[device.instance].capacity -
                           offloaded_to(scenario.devices, &Device::instance, device.instance);
      const double draining = fading.backlog > 0 ? 2 * fading.backlog / spare : 0;
      slowest.relaxation =
          std::max(slowest.relaxation, device.channel == index ? fading.relaxation + draining : 0);
    }
  }
  PartNeeds& part = needs.parts.front();
  needs.warm_up = part.warm_up = changes * (warm_up_relaxations * slowest.relaxation + 3 * slowest.period);
  part.jobs = changes * std::max(slowest.to_see_all, measured_relaxations * slowest.relaxation +
                                                         3 * most_first_replications * slowest.period);
  part.memory = 1 + 2 * changes * slowest.relaxation;
  needs.jobs = std::max(least_jobs, part.jobs);
  needs.phase_locked = traces > 1;
  return needs;
}

}  // namespace queuegrid
