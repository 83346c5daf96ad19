#include "model/traffic/flows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "model/base/limits.hpp"
#include "model/placement/placement.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

/// Shares or rates, by host.
using Spread = std::map<std::size_t, double>;

Spread entries_of(const Vm& vm) {
  Spread hosts;
  const std::size_t copies = entry_copies(vm);
  for (std::size_t copy = 0; copy < copies; ++copy) {
    hosts[vm.seats[copy].host] += 1 / static_cast<double>(copies);
  }
  return hosts;
}

/// The jobs per second of a class that leave the VM from each host.
Spread exits_of(const Vm& vm, std::size_t job_class, double entry_rate) {
  Spread hosts;
  if (!vm.tier || vm.tier->structure != Structure::hierarchical) {
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      hosts[vm.seats[copy].host] +=
          vm.kept * (vm.tier ? entry_rate / static_cast<double>(vm.count) : rate_at(vm, copy, job_class));
    }
    return hosts;
  }
  const std::vector<TierLevel> levels = levels_of(*vm.tier);
  for (std::size_t level = 0; level < levels.size(); ++level) {
    const double share = levels[level].visits - (level + 1 < levels.size() ? levels[level + 1].visits : 0);
    for (std::size_t node = 0; node < levels[level].nodes; ++node) {
      hosts[vm.seats[levels[level].first_node + node].host] +=
          vm.kept * entry_rate * share / static_cast<double>(levels[level].nodes);
    }
  }
  return hosts;
}

class FlowLister {
 public:
  FlowLister(const Scenario& scenario, const std::function<void(const Flow&)>& visit)
      : scenario_(scenario), visit_(visit) {}

  void add_jobs(std::size_t index, const Location& sized_at) {
    const Source& source = scenario_.sources[index];
    flow_ = {.sender = &source.name,
             .where = &sized_at,
             .source = index,
             .to_vm = source.vm,
             .channel = source.channel,
             .bits = 8 * source.size};
    if (!source.has_stored_input) {
      cross({{source.origin, arrival_rate(source)}}, entries_of(scenario_.vms[source.vm]));
    }
    flow_.channel.reset();
    for (const Stop& stop : source.path) {
      const Vm& vm = scenario_.vms[stop.vm];
      const double rate = arrival_rate(source) * stop.entries;
      flow_.from_vm = flow_.to_vm = stop.vm;
      if (source.has_stored_input) {
        add_moves(vm, rate);
        continue;
      }
      if (vm.tier) {
        flow_.within_tier = true;
        add_steps(vm, *vm.tier, rate);
        flow_.within_tier = false;
      }
      const Spread exits = exits_of(vm, stop.job_class, rate);
      for (const Hop& hop : vm.to) {
        flow_.to_vm = hop.vm;
        cross(exits, receivers_of(vm, hop));
      }
    }
  }

  void add_updates(std::size_t index, const Tier& tier) {
    const Vm& vm = scenario_.vms[index];
    flow_ = {.sender = &vm.name, .where = &vm.where, .to_vm = index, .bits = 8 * tier.update_size};
    for (const CopyPlacement& placement : vm.seats) {
      send(tier.update_origin, placement.host, placement.update_rate);
    }
  }

  void add_fluid(const Platform& platform, const Device& device) {
    const auto& cloud = scenario_.instances[device.instance].host;
    const std::size_t to = cloud ? find_host(platform, *cloud) : 0;
    flow_ = {.sender = &device.name,
             .where = &device.where,
             .channel = device.channel,
             .fluid_peak = std::ranges::max(rates_of(scenario_.channels[device.channel])),
             .fluid = true};
    send(device.host ? find_host(platform, *device.host) : to, to, 0);
  }

 private:
  [[nodiscard]] Spread receivers_of(const Vm& vm, const Hop& hop) const {
    const Vm& receiver = scenario_.vms[hop.vm];
    Spread hosts;
    if (!vm.balancing || receiver.tier) {
      hosts = entries_of(receiver);
      for (auto& [host, share] : hosts) {
        share *= hop.share;
      }
      return hosts;
    }
    for (const Target& target : vm.balancing->targets) {
      if (target.vm == hop.vm) {
        hosts[receiver.seats[target.copy].host] += target.share;
      }
    }
    return hosts;
  }

  /// Inputs that go from a replica to the chosen target. How many `locality` moves, only a run can tell.
  void add_moves(const Vm& vm, double rate) {
    if (!vm.balancing || vm.balancing->replicas == 0 || !vm.balancing->moves ||
        vm.balancing->replicas == vm.balancing->targets.size()) {
      return;
    }
    const auto targets = static_cast<double>(vm.balancing->targets.size());
    Spread holders;  // how many targets each host has
    for (const Target& target : vm.balancing->targets) {
      holders[scenario_.vms[target.vm].seats[target.copy].host] += 1;
    }
    for (const Hop& hop : vm.to) {
      flow_.to_vm = hop.vm;
      Spread receivers = receivers_of(vm, hop);
      for (auto& [host, share] : receivers) {
        // It moves only if no replica is on that host, and then from any other.
        const double elsewhere = targets - holders[host];
        share *= vm.balancing->rule == Rule::locality ? 0 : rate / std::max(1.0, elsewhere);
        for (std::size_t replica = 0; replica < vm.balancing->replicas; ++replica) {
          share *= std::max(0.0, elsewhere - static_cast<double>(replica)) /
                   (targets - static_cast<double>(replica));
        }
      }
      cross(holders, receivers);
    }
  }

  /// Requests that go from node to node.
  void add_steps(const Vm& vm, const Tier& tier, double rate) {
    if (tier.structure == Structure::partial_table) {
      const std::vector<double> counts = TierGraph(tier).step_counts();
      for (std::size_t step = 1; step < vm.count; ++step) {
        for (std::size_t node = 0; counts[step] > 0 && node < vm.count; ++node) {
          send(vm.seats[node].host, vm.seats[(node + step) % vm.count].host,
               rate * counts[step] / static_cast<double>(vm.count));
        }
      }
    }
    const std::vector<TierLevel> levels = levels_of(tier);
    for (std::size_t level = 1; level < levels.size(); ++level) {
      const TierLevel& below = levels[level - 1];
      for (std::size_t node = 0; node < below.nodes; ++node) {
        send(vm.seats[below.first_node + node].host,
             vm.seats[levels[level].first_node + node / tier.fanout[level - 1]].host,
             rate * levels[level].visits / static_cast<double>(below.nodes));
      }
    }
  }

  void cross(const Spread& rates, const Spread& shares) {
    for (const auto& [from, rate] : rates) {
      for (const auto& [to, share] : shares) {
        send(from, to, rate * share);
      }
    }
  }

  void send(std::size_t from, std::size_t to, double rate) {
    if (from == to && !(flow_.channel && scenario_.channels[*flow_.channel].link)) {
      return;
    }
    if (++count_ > most_flows) {
      throw InputError(
          {*flow_.where,
           fmt::format("the sources together send between more than {} pairs of hosts", most_flows),
           "use fewer hosts, or remove size so that jobs move instantly"});
    }
    flow_.from = from;
    flow_.to = to;
    flow_.rate = rate;
    visit_(flow_);
  }

  const Scenario& scenario_;
  const std::function<void(const Flow&)>& visit_;
  Flow flow_;
  std::size_t count_ = 0;
};

}  // namespace

void for_each_flow(const Scenario& scenario, const std::function<void(const Flow&)>& visit) {
  if (!scenario.platform) {
    return;
  }
  FlowLister lister(scenario, visit);
  for (std::size_t index = 0; index < scenario.sources.size(); ++index) {
    if (const auto& sized_at = scenario.sources[index].sized_at) {
      lister.add_jobs(index, *sized_at);
    }
  }
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    if (const auto& tier = scenario.vms[index].tier; tier && tier->update_size > 0 && tier->update_rate > 0) {
      lister.add_updates(index, *tier);
    }
  }
  for (const Device& device : scenario.devices) {
    lister.add_fluid(*scenario.platform, device);
  }
}

}  // namespace queuegrid
