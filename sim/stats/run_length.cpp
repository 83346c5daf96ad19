#include "sim/stats/run_length.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "model/placement.hpp"
#include "model/traffic.hpp"
#include "sim/rate_process.hpp"

namespace queuegrid {
namespace {

constexpr double warm_up_relaxations = 8;      // leaves e^-8 of the start's bias
constexpr double measured_relaxations = 1600;  // makes a mean nearly normal
constexpr double draws_per_kurtosis = 1000;
constexpr double least_draws = 200;
constexpr double least_jobs = 20'000;
constexpr double most_replications = 32;
constexpr double least_replications = 8;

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

/// Seconds in which the chain enters even its rarest state often enough, since that one may decide the
/// result.
double time_to_see_all(const ModulatedRate& chain) {
  double seconds = 0;
  for (std::size_t state = 0; chain.rates.size() > 1 && state < chain.rates.size(); ++state) {
    seconds =
        std::max(seconds, draws_per_kurtosis / (chain.stationary[state] * -chain.generator[state][state]));
  }
  return seconds;
}

/// Seconds that parts of one VM copy take to forget their state.
struct Relaxation {
  double queue = 0;
  double service = 0;
  double arrivals = 0;
  double filling = 0;   ///< to fill the room once, under overload
  double load = 0;      ///< as a share of its capacity
  double variance = 0;  ///< of the work that arrives in a second
};

double period_of(const std::shared_ptr<const Trace>& profile) {
  const std::optional<std::size_t> from = profile ? profile->loop_from : std::nullopt;
  return from ? duration_of(*profile, *from) : 0;
}

Relaxation relaxation_of(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  const double cores = capacity_of(scenario, vm, copy);
  const double pace = vm.seats[copy].mean_pace;
  const double load = offered_load(scenario, vm, copy);
  const double rate = rate_at(vm, copy);
  Relaxation times{.load = load / cores};
  double variance = vm.tier && vm.tier->update_rate > 0
                        ? 2 * std::pow(update_load(vm, copy), 2) / vm.seats[copy].update_rate
                        : 0;
  for (std::size_t job_class = 0; job_class < vm.classes.size(); ++job_class) {
    const Source& source = scenario.sources[vm.classes[job_class]];
    const double own_load = offered_load(scenario, vm, copy, job_class);
    const double service = service_time(vm, copy, source);
    const double work_scv = work_at(vm, source)->scv;
    const double share = std::min(1.0, rate_at(vm, copy, job_class) / arrival_rate(source));
    const double own_variance = own_load * service * (1 + (source.arrivals.scv - 1) * share + work_scv);
    variance += own_variance;
    times.service = std::max(times.service, service / pace * (1 + work_scv) / 2);
    if (source.arrivals.modulation) {
      times.arrivals = std::max(times.arrivals, source.arrivals.modulation->relaxation_time);
    } else if (source.count > 1 && !has_poisson_batches(source.arrivals)) {
      times.arrivals = std::max(times.arrivals, source.arrivals.mean * (1 + source.arrivals.scv) / 2);
    }
    if (traits_of(vm.discipline).head_of_line && own_load < pace) {
      times.queue = std::max(times.queue, own_variance / std::pow(pace - own_load, 2));
    }
  }
  times.variance = variance;
  // The work present is a random walk, which takes variance / drift^2 to forget, or less between close walls.
  const double drift = std::abs(cores - load);
  times.queue = std::max(times.queue, variance > 0 ? variance / (drift * drift) : 0);
  if (vm.waiting_room && variance > 0) {
    const double room = (static_cast<double>(*vm.waiting_room) + 1) * load / rate;
    times.queue = std::min(times.queue, 0.2 * room * room / variance);
  }
  if (vm.waiting_room && load > cores * (1 + 1e-9)) {
    const double room = static_cast<double>(*vm.waiting_room) * load / rate;
    times.filling = std::min(room / drift, variance > 0 ? room * room / variance : never);
  }
  if (const Host* host = host_at(scenario, vm.seats[copy].host);
      host != nullptr && availability(host->state_profile) < 1) {
    times.queue = std::min(times.queue, period_of(host->state_profile) / 100);  // a failure empties it
    times.filling = 0;
  }
  return times;
}

/// The slowest of a VM's copies, and how many are as slow, in effect.
struct VmRelaxation {
  Relaxation slowest;
  double copies = 1;
  double rate = 0;  ///< at one copy, at most
};

std::vector<VmRelaxation> relax_vms(const Scenario& scenario) {
  std::vector<std::vector<Relaxation>> all;
  std::map<std::size_t, double>
      variances;  // of the flops that come to each overfilled host's unlimited queues
  for (const Vm& vm : scenario.vms) {
    all.emplace_back();
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      const Seat& seat = vm.seats[copy];
      all.back().push_back(relaxation_of(scenario, vm, copy));
      if (const Host* host = host_at(scenario, seat.host);
          host != nullptr && host->cores_wanted > host->cores && !vm.waiting_room) {
        variances[seat.host] += all.back().back().variance * seat.speed * seat.speed;
      }
    }
  }
  const std::vector<double> demands = host_demands(scenario);
  std::vector<VmRelaxation> vms(all.size());
  for (std::size_t index = 0; index < all.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    Relaxation& slowest = vms[index].slowest;
    double sum = 0;
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      Relaxation& own = all[index][copy];
      if (const auto shared = variances.find(vm.seats[copy].host); shared != variances.end()) {
        const double spare = mean_capacity(*host_at(scenario, shared->first)) - demands[shared->first];
        own.queue = std::max(own.queue, spare > 0 ? shared->second / (spare * spare) : 0);
      }
      for (const auto part : {&Relaxation::queue, &Relaxation::service, &Relaxation::arrivals,
                              &Relaxation::filling, &Relaxation::load}) {
        slowest.*part = std::max(slowest.*part, own.*part);
      }
      sum += own.queue;
      vms[index].rate = std::max(vms[index].rate, rate_at(vm, copy));
    }
    vms[index].copies = sum > 0 && std::isfinite(sum) ? sum / slowest.queue : 1;
  }
  return vms;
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

/// Seconds that a queue behind a varying rate takes to forget.
struct Fading {
  double relaxation = 0;
  double period = 0;      ///< of a looped trace
  double to_see_all = 0;  ///< of a chain
  double backlog = 0;     ///< a typical one while it lasts, in bits
};

/// `input` is in bit/s, and `variance` that of the bits that come in a second.
Fading behind_trace(const Trace& trace, double input, double variance) {
  const double drift = long_run_rate(trace) - input;
  const double period = trace.loop_from ? duration_of(trace, *trace.loop_from) : 0;
  return {.relaxation = variance > 0 ? variance / (drift * drift) : 0, .period = period};
}

Fading behind_channel(const Channel& channel, double input, double variance) {
  if (channel.replayed) {
    return behind_trace(*channel.trace, input, variance);
  }
  const ModulatedRate& chain = *channel.chain;
  if (variance == 0 && std::ranges::min(chain.rates) >= input) {
    return {};
  }
  // Far below the mean rate, a queue lasts only as long as a fade.
  const double load = input / chain.mean_rate;
  const double drift = chain.mean_rate - input;
  const double spread = variance + load * chain.variance_rate;
  return {.relaxation = spread / (drift * drift) + chain.relaxation_time,
          .to_see_all = time_to_see_all(chain),
          .backlog = spread / (2 * drift)};
}

/// The slowest queue on the way of a source's jobs, and the longest period of the hardware that they meet.
Fading on_the_way(const Scenario& scenario, const Source& source) {
  Fading slowest;
  const auto add = [&](const Fading& fading) {
    slowest = {std::max(slowest.relaxation, fading.relaxation), std::max(slowest.period, fading.period),
               std::max(slowest.to_see_all, fading.to_see_all)};
  };
  if (source.channel) {
    double input = 0;
    double variance = 0;
    for (const Source& other : scenario.sources) {
      const double bits = other.channel == source.channel ? 8 * other.size : 0;
      input += arrival_rate(other) * bits;
      variance += arrival_rate(other) * bits * bits * other.arrivals.scv;
    }
    add(behind_channel(scenario.channels[*source.channel], input, variance));
  }
  if (!scenario.platform) {
    return slowest;
  }
  const Platform& platform = *scenario.platform;
  for (const std::uint32_t index : source.links) {
    const Link& link = platform.links[index];
    const Trace steady{.rows = {{1, link.bandwidth}}, .loop_from = std::nullopt};
    Fading queue = behind_trace(link.profile ? *link.profile : steady, link.shared ? link.bit_rate : 0,
                                link.channel ? 0 : link.variance_rate);
    if (availability(link.state_profile) < 1) {
      queue.period = std::max(queue.period, period_of(link.state_profile));
      queue.relaxation = std::min(queue.relaxation, queue.period / 100);
    }
    add(queue);
  }
  add({.period = source.host ? period_of(platform.hosts[source.origin].state_profile) : 0});
  for (const Stop& stop : source.path) {
    for (const Seat& seat : scenario.vms[stop.vm].seats) {
      const Host& host = platform.hosts[seat.host];
      add({.period = std::max(period_of(host.speed_profile), period_of(host.state_profile))});
    }
  }
  return slowest;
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
          {own.jobs, total_rate * (measured_relaxations * way.relaxation + most_replications * way.period),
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
  if (!front.balancing || !front.balancing->looks_at_queues() || front.classes.empty()) {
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

std::uint64_t even_count(double replications, double least, double most) {
  return 2 * static_cast<std::uint64_t>(std::clamp(replications, least, most) / 2);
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
  double total_rate = 0;
  for (const Source& source : scenario.sources) {
    total_rate += arrival_rate(source);
    needs.phase_locked |= source.count > 1 && source.arrivals.kind == LawKind::deterministic;
  }
  for (const Source& source : scenario.sources) {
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
                                                         3 * most_replications * slowest.period);
  part.memory = 1 + 2 * changes * slowest.relaxation;
  needs.jobs = std::max(least_jobs, part.jobs);
  needs.phase_locked = traces > 1;
  return needs;
}

Round first_round(double jobs, double warm_up, bool phase_locked) {
  const auto total = static_cast<std::uint64_t>(jobs);
  const std::uint64_t replications =
      std::min(total, even_count(jobs / (4 * warm_up + 1), least_replications,
                                 phase_locked ? phase_draws : most_replications));
  const double length = jobs / static_cast<double>(replications);
  const double affordable = std::max(2 * length, least_jobs);
  return {.replications = replications,
          .warm_up = static_cast<std::uint64_t>(std::ceil(std::clamp(warm_up, length / 10, affordable))),
          .jobs = total};
}

Round further_round(const Round& first, double extra, std::uint64_t budget, bool phase_locked) {
  const double shortest = static_cast<double>(first.jobs) / static_cast<double>(first.replications);
  const double jobs = std::min(std::max(extra, 2 * shortest), static_cast<double>(budget));
  if (jobs < 2 * shortest) {
    return {};
  }
  const std::uint64_t replications =
      even_count(jobs / shortest, 2, phase_locked ? phase_draws : 2 * most_replications);
  const double length = phase_locked ? shortest : jobs / static_cast<double>(replications);
  return {.replications = replications,
          .warm_up = std::max(first.warm_up, static_cast<std::uint64_t>(length / 50)),
          .jobs = static_cast<std::uint64_t>(length * static_cast<double>(replications))};
}

}  // namespace queuegrid
