#include "sim/planning/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

constexpr double entries_per_state = 1000;

double profile_period(const std::shared_ptr<const Trace>& profile) {
  return profile ? period_of(*profile) : 0;
}

/// How long such a queue remembers is for the pilot run to find. Without a VM: the links.
bool in_doubt(const Scenario& scenario, std::optional<std::size_t> vm) {
  return std::ranges::count(scenario.doubts, vm, &Doubt::vm) > 0;
}

/// A queue that is just full is run only if it is periodic or its load was misjudged, so it is no random
/// walk.
double walk_time(double variance, double input, double capacity) {
  const double drift = capacity - input;
  return variance > 0 && std::abs(drift) > 1e-9 * capacity ? variance / (drift * drift) : 0;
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
      times.queue = std::max(times.queue, walk_time(own_variance, own_load, pace));
    }
  }
  times.variance = variance;
  // The work present is a random walk, which takes variance / drift^2 to forget, or less between close walls.
  const double drift = std::abs(cores - load);
  times.queue = std::max(times.queue, vm.waiting_room && variance > 0 ? variance / (drift * drift)
                                                                      : walk_time(variance, load, cores));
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
    times.queue = std::min(times.queue, profile_period(host->state_profile) / 100);  // a failure empties it
    times.filling = 0;
  }
  return times;
}

Fading behind_trace(const Trace& trace, double input, double variance) {
  return {.relaxation = walk_time(variance, input, long_run_rate(trace)), .period = period_of(trace)};
}

}  // namespace

std::vector<VmRelaxation> relax_vms(const Scenario& scenario) {
  std::vector<std::vector<Relaxation>> all;
  std::map<std::size_t, double>
      variances;  // of the flops that come to each overfilled host's unlimited queues
  for (const Vm& vm : scenario.vms) {
    all.emplace_back();
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      const CopyPlacement& placement = vm.seats[copy];
      all.back().push_back(relaxation_of(scenario, vm, copy));
      if (const Host* host = host_at(scenario, placement.host);
          host != nullptr && host->cores_wanted > host->cores && !vm.waiting_room) {
        variances[placement.host] += all.back().back().variance * placement.speed * placement.speed;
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
        const double capacity = mean_capacity(*host_at(scenario, shared->first));
        own.queue = std::max(own.queue,
                             walk_time(shared->second, std::min(capacity, demands[shared->first]), capacity));
      }
      own.queue = in_doubt(scenario, index) ? 0 : own.queue;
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

double time_to_see_all(const ModulatedRate& chain) {
  double seconds = 0;
  for (std::size_t state = 0; chain.rates.size() > 1 && state < chain.rates.size(); ++state) {
    seconds =
        std::max(seconds, entries_per_state / (chain.stationary[state] * -chain.generator[state][state]));
  }
  return seconds;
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
                                link.channel || in_doubt(scenario, std::nullopt) ? 0 : link.variance_rate);
    if (availability(link.state_profile) < 1) {
      queue.period = std::max(queue.period, profile_period(link.state_profile));
      queue.relaxation = std::min(queue.relaxation, queue.period / 100);
    }
    add(queue);
  }
  add({.period = source.host ? profile_period(platform.hosts[source.origin].state_profile) : 0});
  for (const Stop& stop : source.path) {
    for (const CopyPlacement& placement : scenario.vms[stop.vm].seats) {
      const Host& host = platform.hosts[placement.host];
      add({.period = std::max(profile_period(host.speed_profile), profile_period(host.state_profile))});
    }
  }
  return slowest;
}

}  // namespace queuegrid
