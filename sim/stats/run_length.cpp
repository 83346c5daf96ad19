#include "sim/stats/run_length.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/links.hpp"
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
  double filling = 0;  ///< to fill the room once, under overload
};

Relaxation relaxation_of(const Scenario& scenario, const Vm& vm) {
  const Seat& slowest = *std::ranges::min_element(vm.seats, {}, &Seat::speed);
  const auto copies = static_cast<double>(vm.count);
  const auto cores = static_cast<double>(vm.cores);
  Relaxation times;
  double load = 0;
  double rate = 0;
  double variance = 0;  // of the work that arrives in a second
  for (const std::size_t index : vm.classes) {
    const Source& source = scenario.sources[index];
    const double own_load = offered_load(source, vm, slowest);
    const double service = own_load * copies / arrival_rate(source);
    const double work_scv = source.work ? source.work->scv : 0;
    const double own_variance = own_load * service * (1 + (source.arrivals.scv - 1) / copies + work_scv);
    load += own_load;
    rate += arrival_rate(source) / copies;
    variance += own_variance;
    times.service = std::max(times.service, service * (1 + work_scv) / 2);
    if (source.arrivals.modulation) {
      times.arrivals = std::max(times.arrivals, source.arrivals.modulation->relaxation_time);
    } else if (source.count > 1 && !has_poisson_batches(source.arrivals)) {
      times.arrivals = std::max(times.arrivals, source.arrivals.mean * (1 + source.arrivals.scv) / 2);
    }
    if (traits_of(vm.discipline).head_of_line && own_load < 1) {
      times.queue = std::max(times.queue, own_variance / std::pow(1 - own_load, 2));
    }
  }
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
  return times;
}

void add_tail_needs(const Scenario& scenario, const Source& source, double total_rate, RunNeeds& needs) {
  const double budget = static_cast<double>(std::max(scenario.run.max_jobs, scenario.run.jobs.value_or(0)));
  PartNeeds& vm = needs.parts[source.vm];
  for (const bool is_work : {true, false}) {
    const double draws = draws_needed(is_work ? source.work.value_or(Law{}) : source.arrivals, is_work);
    if (draws > std::max(budget, static_cast<double>(RunSettings{}.max_jobs))) {
      vm.heavy_tail = true;
      needs.warnings.push_back(fmt::format(
          "The tail of the {} of {} is too heavy for an interval to mean much: rare huge values decide the "
          "means at {}, and a run may see none of them. Percentiles are safer.",
          is_work ? "work" : "gaps", source.name, scenario.vms[source.vm].name));
    } else {
      vm.jobs = std::max(vm.jobs, draws * total_rate / arrival_rate(source));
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

/// The slowest queue on the way of a source's jobs to their VM.
Fading on_the_way(const Scenario& scenario, const Source& source,
                  const std::map<std::string, LinkTraffic>& traffic) {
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
  for (const auto& [name, own] : traffic) {
    if (scenario.platform && crosses_platform(scenario, source)) {
      const Link& link = scenario.platform->links.at(name);
      const Trace steady{.rows = {{1, link.bandwidth}}, .loop_from = std::nullopt};
      add(behind_trace(link.profile ? *link.profile : steady, link.shared ? own.bit_rate : 0,
                       own.variance_rate * std::max(1.0, source.arrivals.scv)));
    }
  }
  return slowest;
}

/// A replication must outlast a period, and start anywhere in it.
void add_travel_and_periods(const Scenario& scenario, double total_rate, RunNeeds& needs) {
  const auto traffic = link_traffic(scenario);
  for (const Source& source : scenario.sources) {
    PartNeeds& own = needs.parts[source.vm];
    const Fading way = on_the_way(scenario, source, traffic);
    const bool regular = source.arrivals.scv < 0.25 && scenario.sources.size() > 1;
    own.period = std::max(own.period, regular ? total_rate / arrival_rate(source) : 0);
    own.warm_up =
        std::max({own.warm_up, own.period, total_rate * (warm_up_relaxations * way.relaxation + way.period)});
    own.jobs = std::max(
        own.jobs, total_rate * (measured_relaxations * way.relaxation + most_replications * way.period));
    const auto& bursts = source.arrivals.modulation;
    own.jobs =
        std::max({own.jobs, total_rate * way.to_see_all,
                  bursts ? total_rate * time_to_see_all(*bursts) / static_cast<double>(source.count) : 0});
    needs.phase_locked |= source.arrivals.scv == 0 && way.period > 0;
    own.memory = std::max(own.memory, 2 * arrival_rate(source) * way.relaxation);
  }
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
  add_travel_and_periods(scenario, total_rate, needs);
  needs.jobs = least_jobs;
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    PartNeeds& own = needs.parts[index];
    const Relaxation times = relaxation_of(scenario, vm);
    const auto copies = static_cast<double>(vm.count);
    // Many cores take longer to fill to within their own noise.
    const double service_relaxations = warm_up_relaxations + std::log(static_cast<double>(vm.cores));
    own.warm_up += total_rate * (warm_up_relaxations * (times.queue + times.arrivals) +
                                 service_relaxations * times.service + 2 * times.filling);
    double bursts = 0;
    double rate = 0;
    for (const std::size_t source : vm.classes) {
      rate += arrival_rate(scenario.sources[source]) / copies;
      if (const auto& chain = scenario.sources[source].arrivals.modulation) {
        bursts =
            std::max(bursts, chain->relaxation_time / static_cast<double>(scenario.sources[source].count));
      }
    }
    // Copies are nearly independent, so together they need no more than one alone.
    own.jobs = std::max(own.jobs, total_rate * measured_relaxations * (times.queue / copies + bursts));
    own.memory += 2 * rate * (times.queue + times.service + bursts);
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
