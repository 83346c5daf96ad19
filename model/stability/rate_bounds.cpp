#include "model/stability/rate_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "model/placement/placement.hpp"
#include "model/system/paths.hpp"
#include "model/traffic/flows.hpp"
#include "model/traffic/randomness.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

constexpr double most_steps = 2e6;  // of one iteration towards a fixed point, over all VMs of a path

bool any_copy_fails(const Scenario& scenario, const Vm& vm) {
  for (std::size_t copy = 0; copy < vm.count; ++copy) {
    if (keeps_failing(scenario, vm, copy)) {
      return true;
    }
  }
  return false;
}

bool meets_failing_link(const Scenario& scenario, const Source& source) {
  return std::ranges::any_of(source.links, [&](std::uint32_t link) {
    return scenario.platform && availability(scenario.platform->links[link].state_profile) < 1;
  });
}

/// Whether the balancer may find a target down: the target itself, or all that lies behind a further
/// balancer.
bool finds_targets_down(const Scenario& scenario, const Vm& vm) {
  return std::ranges::any_of(vm.to, [&](const Hop& hop) {
    const std::vector<std::size_t> behind =
        scenario.vms[hop.vm].balancing ? reachable_from(scenario.vms, hop.vm) : std::vector{hop.vm};
    return std::ranges::any_of(
        behind, [&](std::size_t index) { return any_copy_fails(scenario, scenario.vms[index]); });
  });
}

Split split_of(const Scenario& scenario, const Vm& vm) {
  if (!vm.balancing || vm.balancing->targets.size() == 1) {
    return Split::fixed;
  }
  if (finds_targets_down(scenario, vm) || std::ranges::any_of(vm.classes, [&](std::size_t source) {
        return meets_failing_link(scenario, scenario.sources[source]);
      })) {
    return Split::diverted;
  }
  if (vm.balancing->sample_size() == 1) {
    return Split::fixed;  // one target is drawn at random, so there is no choice
  }
  if (vm.balancing->looks_at_queues()) {
    return Split::adaptive;
  }
  return can_fall_in_step(scenario, vm) ? Split::in_step : Split::fixed;
}

/// Poisson arrivals see time averages, so a job is lost at most as often as every core that could serve is
/// busy. That is at most load * (1 - lost), which leaves at least 1 / (1 + load) of the jobs.
double least_kept_of_poisson(const Scenario& scenario, const Vm& vm) {
  const double cores = traits_of(vm.discipline).head_of_line ? 1 : static_cast<double>(vm.cores);
  double kept = 0;
  for (std::size_t copy = 0; copy < vm.count; ++copy) {
    kept += 1 / (1 + offered_load(scenario, vm, copy) / cores) / static_cast<double>(vm.count);
  }
  return kept;
}

class RateBounder {
 public:
  explicit RateBounder(const Scenario& scenario) : scenario_(scenario), rates_(scenario.vms.size()) {
    std::vector<bool> has_senders(rates_.size());
    for (const Vm& vm : scenario.vms) {
      for (const Hop& hop : vm.to) {
        has_senders[hop.vm] = has_senders[hop.vm] || !vm.classes.empty();
      }
    }
    for (std::size_t index = 0; index < rates_.size(); ++index) {
      const Vm& vm = scenario.vms[index];
      rates_[index] = {std::vector<Bounds>(vm.classes.size()), std::vector<Bounds>(vm.classes.size()),
                       split_of(scenario, vm)};
      kept_.push_back(bound_kept(vm, has_senders[index]));
    }
  }

  std::vector<VmRates> bound() {
    for (const Source& source : scenario_.sources) {
      bound_source(source);
    }
    return std::move(rates_);
  }

 private:
  /// By stop of a source's path.
  using ByStop = std::vector<Bounds>;

  [[nodiscard]] Bounds bound_kept(const Vm& vm, bool has_senders) const {
    if (vm.kept_is_exact) {
      return {vm.kept, vm.kept};
    }
    if (!vm.waiting_room && !any_copy_fails(scenario_, vm)) {
      return {1, 1};
    }
    const bool poisson = !has_senders && std::ranges::all_of(vm.classes, [&](std::size_t index) {
      const Source& source = scenario_.sources[index];
      return is_exponential(source.arrivals) && !source.channel && source.links.empty() &&
             failing_host(scenario_, source) == no_host;
    });
    return {poisson && !find_hardware_effect(scenario_, vm) ? least_kept_of_poisson(scenario_, vm) : 0, 1};
  }

  [[nodiscard]] bool chooses_among_vms(std::size_t vm) const {
    return rates_[vm].split != Split::fixed && scenario_.vms[vm].to.size() > 1;
  }

  /// The jobs per second of one class that all cores together can serve.
  [[nodiscard]] double most_served(const Vm& vm, const Source& source) const {
    double rate = 0;
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      rate += capacity_of(scenario_, vm, copy) / service_time(vm, copy, source);
    }
    return rate;
  }

  /// Repeats `step` from zeros until the values stop changing. They only rise, so the lower bounds hold at
  /// every step. The upper ones hold only at the end.
  template <class Step>
  static ByStop iterate(std::size_t stops, double steps, Step step) {
    ByStop values(stops);
    for (auto left = static_cast<std::size_t>(steps) / stops + stops + 2; left > 0; --left) {
      const ByStop next = step(values);
      const bool settled = std::ranges::equal(next, values, [](const Bounds& now, const Bounds& before) {
        return now.least <= before.least * (1 + 1e-15) && now.most <= before.most * (1 + 1e-15);
      });
      values = next;
      if (settled) {
        return values;
      }
    }
    for (Bounds& value : values) {
      value.most = never;
    }
    return values;
  }

  /// How often a job enters one stop, if each balancer chose the best or the worst way for that. Unlike the
  /// rates that flow forwards, this counts a job once where the ways behind a balancer meet again.
  [[nodiscard]] Bounds visits_to(const Source& source, std::size_t goal) const {
    const std::size_t stops = source.path.size();
    return iterate(stops, most_steps / static_cast<double>(stops), [&](ByStop visits) {
      for (std::size_t place = stops; place-- > 0;) {
        const std::size_t vm = source.path[place].vm;
        const bool chooses = chooses_among_vms(vm);
        Bounds onward{chooses ? never : 0, 0};
        for (const Hop& hop : scenario_.vms[vm].to) {
          const Bounds& next = visits[places_.at(hop.vm)];
          onward = chooses
                       ? Bounds{std::min(onward.least, next.least), std::max(onward.most, next.most)}
                       : Bounds{onward.least + hop.share * next.least, onward.most + hop.share * next.most};
        }
        const double here = place == goal ? 1 : 0;
        visits[place] = {here + kept_[vm].least * onward.least, here + kept_[vm].most * onward.most};
      }
      return visits;
    })[0];
  }

  void bound_source(const Source& source) {
    const std::size_t stops = source.path.size();
    const Bounds share = surviving_share(scenario_, source);
    const Bounds sent{share.least * arrival_rate(source), share.most * arrival_rate(source)};
    places_.clear();
    std::vector<double> served;
    bool chooses = false;
    bool exact = share.least == share.most;
    for (const Stop& stop : source.path) {
      const Vm& vm = scenario_.vms[stop.vm];
      places_.emplace(stop.vm, places_.size());
      served.push_back(most_served(vm, source));
      chooses |= chooses_among_vms(stop.vm);
      exact &= vm.to.empty() || (kept_[stop.vm].least == kept_[stop.vm].most && !chooses);
    }
    ByStop limits(stops, {0, never});
    for (std::size_t place = 0; chooses && stops <= 200 && place < stops; ++place) {
      const Bounds visits = visits_to(source, place);
      limits[place] = {times(sent.least, visits.least), times(sent.most, visits.most)};
    }
    const auto passed = [&](std::size_t place, const Bounds& entering) {
      const Bounds& kept = kept_[source.path[place].vm];
      return Bounds{std::min(entering.least * kept.least, served[place]),
                    std::min(times(entering.most, kept.most), served[place])};
    };
    ByStop entering(stops);
    if (exact) {
      std::ranges::transform(source.path, entering.begin(), [&](const Stop& stop) {
        return Bounds{arrival_rate(source) * stop.entries, arrival_rate(source) * stop.entries};
      });
    } else {
      entering = iterate(stops, most_steps,
                         [&](const ByStop& before) { return flow_on(source, sent, before, limits, passed); });
    }
    for (std::size_t place = 0; place < stops; ++place) {
      const Stop& stop = source.path[place];
      rates_[stop.vm].entering[stop.job_class] = entering[place];
      rates_[stop.vm].passed[stop.job_class] = passed(place, entering[place]);
    }
  }

  /// What enters each stop, if `before` did so one step earlier.
  template <class Passed>
  [[nodiscard]] ByStop flow_on(const Source& source, const Bounds& sent, const ByStop& before,
                               const ByStop& limits, const Passed& passed) const {
    ByStop entering(before.size());
    entering[0] = sent;
    for (std::size_t place = 0; place < before.size(); ++place) {
      const std::size_t vm = source.path[place].vm;
      const Bounds leaving = passed(place, before[place]);
      for (const Hop& hop : scenario_.vms[vm].to) {
        Bounds& next = entering[places_.at(hop.vm)];
        next.least += chooses_among_vms(vm) ? 0 : leaving.least * hop.share;
        next.most += chooses_among_vms(vm) ? leaving.most : times(leaving.most, hop.share);
      }
    }
    for (std::size_t place = 0; place < before.size(); ++place) {
      entering[place] = {std::max(entering[place].least, limits[place].least),
                         std::min(entering[place].most, limits[place].most)};
    }
    return entering;
  }

  const Scenario& scenario_;
  std::vector<VmRates> rates_;
  std::vector<Bounds> kept_;                   ///< by VM: the share of its jobs that are not lost
  std::map<std::size_t, std::size_t> places_;  ///< of the VMs in the path at hand
};

/// By VM: whether a balancer's choices decide how its jobs are spread over its copies.
std::vector<bool> find_uneven_vms(const Scenario& scenario, const std::vector<VmRates>& rates) {
  std::vector<bool> uneven(rates.size());
  for (std::size_t index = 0; index < rates.size(); ++index) {
    for (const Hop& hop : scenario.vms[index].to) {
      uneven[hop.vm] =
          uneven[hop.vm] || (rates[index].split != Split::fixed && scenario.vms[hop.vm].count > 1);
    }
  }
  return uneven;
}

/// The jobs of one source that leave one VM over one link.
struct Crossing {
  double rate = 0;  ///< by the traffic equations
  double bits = 0;
  bool within_tier = false;
};

Bounds bound_crossing(const Scenario& scenario, const std::vector<VmRates>& rates, bool uneven,
                      std::size_t source, std::size_t from, const Crossing& crossing) {
  const Vm& vm = scenario.vms[from];
  const Source& own = scenario.sources[source];
  const Bounds& passed = rates[from].passed[class_index(vm, source)];
  const double most = crossing.within_tier ? rates[from].entering[class_index(vm, source)].most : passed.most;
  if (vm.balancing && vm.balancing->rule == Rule::locality && own.has_stored_input) {
    return {0, most};
  }
  const double all = arrival_rate(own) * std::ranges::find(own.path, from, &Stop::vm)->entries * vm.kept;
  const double part = all > 0 ? crossing.rate / all : 1;
  if (part > 1 - 1e-9 || (!uneven && rates[from].split == Split::fixed)) {
    return {part * passed.least, times(part, most)};
  }
  // A rule that compares all queues counts the jobs on their way too, so any one stable split shows that it
  // is stable.
  const bool levels = rates[from].split == Split::adaptive && vm.balancing && vm.balancing->levels_queues();
  return {0, levels ? times(part, most) : most};
}

}  // namespace

std::vector<VmRates> bound_rates(const Scenario& scenario) {
  return RateBounder(scenario).bound();
}

Bounds sent_share(const Scenario& scenario, const Source& source) {
  const std::size_t host = failing_host(scenario, source);
  const double up = host == no_host ? 1 : availability(host_at(scenario, host)->state_profile);
  // A periodic source may always meet its host up, or always down.
  return up > 0 && up < 1 && is_periodic(source) ? Bounds{0, 1} : Bounds{up, up};
}

Bounds surviving_share(const Scenario& scenario, const Source& source) {
  const Bounds sent = sent_share(scenario, source);
  return {meets_failing_link(scenario, source) ? 0 : sent.least, sent.most};
}

bool keeps_failing(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  const std::size_t host = failing_host(scenario, vm, copy);
  return host != no_host && availability(host_at(scenario, host)->state_profile) < 1;
}

std::vector<Bounds> bound_link_rates(const Scenario& scenario, const std::vector<VmRates>& rates) {
  if (!scenario.platform) {
    return {};
  }
  const Platform& platform = *scenario.platform;
  std::vector<Bounds> links(platform.links.size());
  const auto add = [&](std::uint32_t link, const Bounds& rate, double bits) {
    links[link] = {links[link].least + rate.least * bits, links[link].most + times(rate.most, bits)};
  };
  std::vector<Bounds> sent;
  std::ranges::transform(scenario.sources, std::back_inserter(sent),
                         [&](const Source& source) { return surviving_share(scenario, source); });
  std::map<std::tuple<std::uint32_t, std::size_t, std::size_t>, Crossing>
      crossings;  // by link, source and VM
  for_each_flow(scenario, [&](const Flow& flow) {
    for (const std::uint32_t link : platform.route(flow.from, flow.to).links) {
      if (flow.source && flow.from_vm) {
        Crossing& crossing = crossings[{link, *flow.source, *flow.from_vm}];
        crossing = {crossing.rate + flow.rate, flow.bits, crossing.within_tier || flow.within_tier};
      } else {
        const Bounds share = flow.source ? sent[*flow.source] : Bounds{1, 1};
        add(link, {share.least * flow.rate, share.most * flow.rate}, flow.bits);
      }
    }
  });
  const std::vector<bool> uneven = find_uneven_vms(scenario, rates);
  for (const auto& [key, crossing] : crossings) {
    const auto& [link, source, from] = key;
    add(link, bound_crossing(scenario, rates, uneven[from], source, from, crossing), crossing.bits);
  }
  return links;
}

std::size_t class_index(const Vm& vm, std::size_t source) {
  return std::ranges::lower_bound(vm.classes, source) - vm.classes.begin();
}

}  // namespace queuegrid
