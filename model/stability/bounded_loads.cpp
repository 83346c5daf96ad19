#include "model/stability/bounded_loads.hpp"

#include <algorithm>
#include <numeric>

namespace queuegrid {
namespace {

std::vector<double> estimated_shares(const Balancing& balancing) {
  std::vector<double> shares(balancing.targets.size());
  std::ranges::transform(balancing.targets, shares.begin(), &Target::share);
  return shares;
}

std::vector<double> shares_by_weight(const Balancing& balancing) {
  std::vector<double> shares(balancing.targets.size());
  std::ranges::transform(balancing.targets, shares.begin(), &Target::weight);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) {
    share /= total;
  }
  return shares;
}

/// A rule that draws its targets gives the longest queues no more than their weights do. If it draws them all
/// alike, it levels the loads as far as find_forced_overload allows.
bool can_level(const Balancing& balancing) {
  const bool alike =
      balancing.rule == Rule::locality || std::ranges::all_of(balancing.targets, [&](const Target& target) {
        return target.weight == balancing.targets[0].weight;
      });
  return balancing.levels_queues() || (balancing.sample_size() > 1 && alike);
}

}  // namespace

BoundedLoads::BoundedLoads(const Scenario& scenario, const std::vector<VmRates>& rates)
    : scenario_(scenario), rates_(rates), loaded_{.sources = scenario.sources, .vms = scenario.vms} {
  if (scenario.platform) {
    loaded_.platform = Platform{.hosts = scenario.platform->hosts};
  }
}

const Scenario& BoundedLoads::at_least(const std::set<std::size_t>& as_estimated) {
  start(&Bounds::least);
  for (std::size_t index = 0; index < rates_.size(); ++index) {
    const Vm& vm = scenario_.vms[index];
    if (!vm.balancing) {
      continue;
    }
    if (rates_[index].split == Split::fixed || as_estimated.contains(index)) {
      send(index, &Bounds::least, estimated_shares(*vm.balancing));
    } else if (rates_[index].split == Split::diverted && !vm.balancing->looks_at_queues()) {
      send(index, &Bounds::least, shares_while_targets_fail(vm, *vm.balancing, false));
    }
  }
  finish(&Bounds::least);
  return loaded_;
}

const Scenario& BoundedLoads::at_most() {
  start(&Bounds::most);
  for (std::size_t index = 0; index < rates_.size(); ++index) {
    const Vm& vm = scenario_.vms[index];
    const Split split = rates_[index].split;
    if (!vm.balancing) {
      continue;
    }
    if (!is_analysed(vm.balancing->rule)) {
      send(index, &Bounds::most, std::vector<double>(vm.balancing->targets.size(), 1));
    } else if (split == Split::in_step) {
      for (const Target& target : vm.balancing->targets) {
        send_heaviest(index, target);
      }
    } else if (split == Split::diverted) {
      send(index, &Bounds::most, shares_while_targets_fail(vm, *vm.balancing, true));
    } else {
      send(index, &Bounds::most,
           split == Split::fixed || can_level(*vm.balancing) ? estimated_shares(*vm.balancing)
                                                             : shares_by_weight(*vm.balancing));
    }
  }
  finish(&Bounds::most);
  return loaded_;
}

/// With all that comes from sources, and from elements that are no balancers.
void BoundedLoads::start(double Bounds::*side) {
  for (Vm& vm : loaded_.vms) {
    std::ranges::fill(vm.rates, 0);
  }
  for (std::size_t index = 0; index < scenario_.sources.size(); ++index) {
    const Source& source = scenario_.sources[index];
    add_evenly(source.vm, index, arrival_rate(source) * surviving_share(scenario_, source).*side);
    for (const Stop& stop : source.path) {
      const Vm& vm = scenario_.vms[stop.vm];
      for (const Hop& hop : vm.balancing ? std::vector<Hop>{} : vm.to) {
        add_evenly(hop.vm, index, times(rates_[stop.vm].passed[stop.job_class].*side, hop.share));
      }
    }
  }
}

void BoundedLoads::add_evenly(std::size_t vm, std::size_t source, double rate) {
  Vm& receiver = loaded_.vms[vm];
  const std::size_t job_class = class_index(receiver, source);
  for (std::size_t copy = 0; copy < receiver.count; ++copy) {
    receiver.rates[copy * receiver.classes.size() + job_class] += rate / static_cast<double>(receiver.count);
  }
}

void BoundedLoads::send(std::size_t from, double Bounds::*side, const std::vector<double>& shares) {
  Vm& front = loaded_.vms[from];
  for (std::size_t place = 0; front.balancing && place < shares.size(); ++place) {
    Target& target = front.balancing->targets[place];
    target.share = shares[place];
    Vm& receiver = loaded_.vms[target.vm];
    for (std::size_t job_class = 0; job_class < front.classes.size(); ++job_class) {
      receiver
          .rates[target.copy * receiver.classes.size() + class_index(receiver, front.classes[job_class])] +=
          times(rates_[from].passed[job_class].*side, target.share);
    }
  }
}

/// The target gets its share of the jobs, but at worst all of them from the classes with the most work.
void BoundedLoads::send_heaviest(std::size_t from, const Target& target) {
  const Vm& front = scenario_.vms[from];
  Vm& receiver = loaded_.vms[target.vm];
  std::vector<std::size_t> sources = front.classes;
  std::ranges::sort(sources, std::greater(), [&](std::size_t source) {
    return service_time(receiver, target.copy, scenario_.sources[source]);
  });
  double left = 0;
  for (const Bounds& passed : rates_[from].passed) {
    left += times(passed.most, target.share);
  }
  for (const std::size_t source : sources) {
    const double rate = std::min(left, rates_[from].passed[class_index(front, source)].most);
    receiver.rates[target.copy * receiver.classes.size() + class_index(receiver, source)] += rate;
    // Where each class has a core of its own, any of them may be the one that overloads it.
    left -= traits_of(receiver.discipline).head_of_line || left == never ? 0 : rate;
  }
}

/// What enters a VM as a whole bounds each copy too, and fixes the rates at a tier's nodes.
void BoundedLoads::finish(double Bounds::*side) {
  for (const Source& source : scenario_.sources) {
    for (const Stop& stop : source.path) {
      Vm& vm = loaded_.vms[stop.vm];
      const Bounds& entering = rates_[stop.vm].entering[stop.job_class];
      const double estimate = arrival_rate(source) * stop.entries;
      for (std::size_t copy = 0; copy < vm.count; ++copy) {
        const std::size_t place = copy * vm.classes.size() + stop.job_class;
        if (vm.tier) {
          vm.rates[place] =
              estimate > 0 ? times(scenario_.vms[stop.vm].rates[place], entering.*side / estimate) : 0;
        } else {
          vm.rates[place] =
              std::min(std::max(vm.rates[place], vm.count == 1 ? entering.least : 0), entering.most);
        }
      }
    }
  }
}

/// A target that stays up gets at least its weight's share, and at most its share among those that stay up.
std::vector<double> BoundedLoads::shares_while_targets_fail(const Vm& vm, const Balancing& balancing,
                                                            bool most) const {
  const bool unknown =
      std::ranges::any_of(
          vm.to,
          [&](const Hop& hop) { return scenario_.vms[hop.vm].balancing || scenario_.vms[hop.vm].tier; }) ||
      std::ranges::any_of(vm.classes, [&](std::size_t source) {
        return crosses_failing_link(scenario_, scenario_.sources[source]);
      });
  std::vector<double> shares = shares_by_weight(balancing);
  const auto fails = [&](std::size_t place) {
    return keeps_failing(scenario_, scenario_.vms[balancing.targets[place].vm],
                         balancing.targets[place].copy);
  };
  double sure = 0;
  for (std::size_t place = 0; place < shares.size(); ++place) {
    sure += fails(place) ? 0 : shares[place];
  }
  for (std::size_t place = 0; place < shares.size(); ++place) {
    if (unknown || fails(place)) {
      shares[place] = most ? 1 : 0;
    } else if (most) {
      shares[place] /= sure;
    }
  }
  return shares;
}

}  // namespace queuegrid
