#include "analytic/network/network_arrivals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "analytic/network/transfers.hpp"
#include "analytic/network/violation_graph.hpp"
#include "analytic/predictors/poisson_queue.hpp"
#include "analytic/predictors/ranges.hpp"
#include "model/placement/placement.hpp"
#include "model/system/paths.hpp"
#include "model/traffic/randomness.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

/// The jobs that share one channel, as a single server.
struct ChannelQueue {
  double rate = 0;
  double load = 0;
  double residual = 0;     ///< rate times half the second moment
  double gap_variety = 0;  ///< rate times the scv of the gaps
  bool poisson = true;

  [[nodiscard]] double service_scv() const { return 2 * residual * rate / (load * load) - 1; }
};

double departure_scv(double load, double cores, double arrival_scv, double service_scv) {
  const double square = std::min(1.0, load * load);
  return 1 + (1 - square) * (arrival_scv - 1) + square * (service_scv - 1) / std::sqrt(cores);
}

class Tracer {
 public:
  explicit Tracer(const Scenario& scenario)
      : scenario_(scenario),
        vms_(scenario.vms),
        links_(scenario.platform ? scenario.platform->links.size() : 0),
        result_{std::vector<VmArrivals>(vms_.size()), std::vector<Travel>(scenario.sources.size()),
                std::vector<std::string>(links_)},
        shapes_(vms_.size() + links_),
        rates_(vms_.size()),
        detours_(vms_.size()),
        ranges_(vms_.size()),
        senders_(vms_.size()),
        channels_(scenario.channels.size()) {}

  NetworkArrivals trace() {
    connect_vms();
    if (scenario_.platform) {
      transfers_.emplace(scenario_, *scenario_.platform);
      for_each_flow(scenario_, [this](const Flow& flow) { connect_flow(flow); });
    }
    for (const Source& source : scenario_.sources) {
      mark_source(source);
    }
    for (std::size_t index = 0; index < vms_.size(); ++index) {
      if (!vms_[index].classes.empty()) {
        mark_vm(index);
      }
    }
    for (std::size_t index = 0; index < vms_.size(); ++index) {
      result_.vms[index].violation = shapes_.spread()[index];
      result_.vms[index].rate_violation = rates_.spread()[index];
      result_.vms[index].unmeasured = ranges_.spread()[index];
      result_.vms[index].direct = detours_.spread()[index].empty();
    }
    for_each_flow(scenario_, [this](const Flow& flow) { time_flow(flow); });
    for (std::size_t source = 0; source < scenario_.sources.size(); ++source) {
      time_channel(scenario_.sources[source], result_.sources[source]);
    }
    decompose();
    return std::move(result_);
  }

 private:
  void connect_vms() {
    for (std::size_t index = 0; index < vms_.size(); ++index) {
      for (const Hop& hop : vms_[index].classes.empty() ? std::vector<Hop>{} : vms_[index].to) {
        for (ViolationGraph* graph : {&shapes_, &rates_, &detours_, &ranges_}) {
          graph->connect(index, hop.vm);
        }
        senders_[hop.vm].push_back({index, hop.share});
      }
      if (const auto effect = find_hardware_effect(scenario_, vms_[index])) {
        result_.vms[index].hardware_violation = effect->cause;
      }
    }
    for (std::size_t index = 0; index < vms_.size(); ++index) {
      if (senders_[index].size() == 1 && vms_[senders_[index][0].vm].balancing &&
          std::ranges::find(scenario_.sources, index, &Source::vm) == scenario_.sources.end()) {
        result_.vms[index].only_balancer = senders_[index][0].vm;
      }
    }
  }

  /// Why the source's jobs are no Poisson stream where they reach the platform.
  [[nodiscard]] std::string violation_of(const Source& source) const {
    if (source.channel) {
      return fmt::format("{} crosses the channel {}", source.name, scenario_.channels[*source.channel].name);
    }
    if (failing_host(scenario_, source) != no_host) {
      return fmt::format("the host of {} fails", source.name);
    }
    return is_exponential(source.arrivals) ? ""
                                           : fmt::format("the arrivals of {} are not Poisson", source.name);
  }

  void connect_flow(const Flow& flow) {
    if (flow.fluid || !transfers_ || !scenario_.platform) {
      return;
    }
    const Transfers::Crossing crossing = transfers_->crossing(flow);
    result_.vms[flow.to_vm].over_links = true;
    detours_.mark(flow.to_vm, "links");
    if (crossing.violation != nullptr) {
      shapes_.mark(flow.to_vm, *crossing.violation);
    }
    for (const std::uint32_t link : scenario_.platform->route(flow.from, flow.to).links) {
      if (const Link& own = scenario_.platform->links[link]; own.state_profile) {
        const std::string violation = fmt::format("the link \"{}\" fails", own.name);
        rates_.mark(flow.to_vm, violation);
        if (flow.from_vm && vms_[*flow.from_vm].balancing) {
          diverted_.emplace(*flow.from_vm, violation);
        }
      }
    }
    const std::size_t node = crossing.station ? vms_.size() + *crossing.station : flow.to_vm;
    if (crossing.station) {
      shapes_.connect(node, flow.to_vm);
    }
    if (!flow.source) {
      shapes_.mark(node, fmt::format("the updates of {} cross the platform", *flow.sender));
    } else if (!flow.from_vm) {
      shapes_.mark(node, violation_of(scenario_.sources[*flow.source]));
    } else if (scenario_.sources[*flow.source].has_stored_input) {
      shapes_.mark(node, fmt::format("{} moves inputs over the platform", vms_[*flow.from_vm].name));
    } else {
      shapes_.connect(*flow.from_vm, node);
    }
  }

  void mark_source(const Source& source) {
    shapes_.mark(source.vm, violation_of(source));
    ranges_.mark(source.vm, source.channel ? violation_of(source) : check_gaps(source));
    for (const Stop& stop : source.path) {
      const auto is_periodic_too = [&](std::size_t other) {
        return &scenario_.sources[other] != &source && is_periodic(scenario_.sources[other]);
      };
      if (is_periodic(source) && std::ranges::any_of(vms_[stop.vm].classes, is_periodic_too)) {
        ranges_.mark(stop.vm,
                     fmt::format("periodic sources meet at {}, so their phases matter", vms_[stop.vm].name));
      }
      if (stop.repeats > 2.001) {
        ranges_.mark(stop.vm, fmt::format("a job visits {} more than twice on average", vms_[stop.vm].name));
      }
    }
    if (failing_host(scenario_, source) != no_host) {
      rates_.mark(source.vm, fmt::format("the host of {} fails", source.name));
      detours_.mark(source.vm, "failures");
    }
    if (source.channel) {
      detours_.mark(source.vm, "a channel");
      ChannelQueue& queue = channels_[*source.channel];
      const double rate = arrival_rate(source);
      const double service = 8 * source.size / mean_rate(scenario_.channels[*source.channel]);
      queue = {
          queue.rate + rate, queue.load + rate * service, queue.residual + rate * service * service / 2,
          queue.gap_variety + rate * source.arrivals.scv,
          queue.poisson && is_exponential(source.arrivals) && failing_host(scenario_, source) == no_host};
    }
  }

  /// Why the VM is not quasi-reversible (Baskett, Chandy, Muntz and Palacios).
  [[nodiscard]] std::string service_violation(std::size_t index) const {
    const Vm& vm = vms_[index];
    if (!result_.vms[index].hardware_violation.empty()) {
      return result_.vms[index].hardware_violation;
    }
    if (vm.waiting_room) {
      return vm.name + " has a finite room";
    }
    if (vm.tier) {
      return vm.tier->update_rate > 0 ? "updates preempt the requests at " + vm.name : "";
    }
    const Queue queue = poisson_queue(scenario_, vm, 0);
    if (vm.discipline == Discipline::ps || service_moment(queue, 1) == 0) {
      return "";
    }
    if (!serves_in_order(queue)) {
      return fmt::format("{} serves by {}", vm.name, traits_of(vm.discipline).name);
    }
    if (!has_common_service(queue)) {
      return fmt::format("the classes at {} differ in their work", vm.name);
    }
    return is_exponential(queue.classes[0].service)
               ? ""
               : fmt::format("the work at {} is not exponential", vm.name);
  }

  void mark_vm(std::size_t index) {
    const Vm& vm = vms_[index];
    const std::string violation = service_violation(index);
    result_.vms[index].passes_poisson = violation.empty();
    shapes_.mark_after(index, violation);
    if (!violation.empty()) {
      const bool plain =
          !vm.tier && vm.discipline == Discipline::fcfs && result_.vms[index].hardware_violation.empty();
      ranges_.mark_after(index,
                         plain ? check_queue("two-moment", poisson_queue(scenario_, vm, 0)) : violation);
    }
    if (computes(vm) || !violation.empty()) {
      detours_.mark_after(index, "a queue");
    }
    if (can_lose(scenario_, vm)) {
      rates_.mark_after(index, fmt::format("jobs are lost at {}", vm.name));
    }
    if (vm.balancing) {
      mark_balancer(index, *vm.balancing);
    }
  }

  /// Whether all targets of that balancer might be down.
  [[nodiscard]] bool hides_failures(std::size_t index) const {
    return std::ranges::any_of(reachable_from(vms_, index), [&](std::size_t vm) {
      return can_fail(scenario_, vms_[vm]) || diverted_.contains(vm);
    });
  }

  void mark_balancer(std::size_t index, const Balancing& balancing) {
    const Vm& vm = vms_[index];
    if (balancing.targets.size() == 1) {
      return;
    }
    for (const Target& target : balancing.targets) {
      if (failing_host(scenario_, vms_[target.vm], target.copy) != no_host ||
          (vms_[target.vm].balancing && hides_failures(target.vm))) {
        diverted_.emplace(index, fmt::format("{} avoids hosts that are down", vm.name));
      }
    }
    std::string violation = balancing.looks_at_queues() ? fmt::format("{} looks at the queues", vm.name) : "";
    if (const auto diverted = diverted_.find(index); diverted != diverted_.end()) {
      rates_.mark_after(index, diverted->second);
      violation = violation.empty() ? diverted->second : violation;
    }
    if (balancing.looks_at_queues()) {
      for (const Hop& hop : vm.to) {
        ranges_.mark_after(hop.vm, violation);
      }
      const Vm& first = vms_[vm.to[0].vm];
      VmArrivals& arrivals = result_.vms[vm.to[0].vm];
      rates_.mark_after(index, vm.to.size() > 1 ? violation : "");
      // Only symmetry tells each copy's share.
      arrivals.copy_rates_known &= arrivals.only_balancer && !arrivals.over_links &&
                                   arrivals.hardware_violation.empty() &&
                                   std::ranges::all_of(balancing.targets, [&](const Target& target) {
                                     return target.weight == balancing.targets[0].weight &&
                                            vms_[target.vm].seats[target.copy].speed == first.seats[0].speed;
                                   });
    } else if (balancing.rule == Rule::round_robin) {
      violation = fmt::format("{} takes its targets in turn", vm.name);
    }
    shapes_.mark_after(index, violation);
    detours_.mark_after(index, violation);
    if (can_fall_in_step(scenario_, vm)) {
      const std::string in_step = "periodic sources can fall in step with " + vm.name;
      ranges_.mark_after(index, in_step);
      rates_.mark_after(index, vm.to.size() > 1 ? in_step : "");
      result_.vms[vm.to[0].vm].copy_rates_known = false;
    }
  }

  [[nodiscard]] std::string rate_violation_at(std::size_t vm) const {
    return copy_rate_violation(vms_[vm], result_.vms[vm]);
  }

  void time_flow(const Flow& flow) {
    if (flow.fluid || !transfers_ || !scenario_.platform) {
      return;
    }
    const bool stored = flow.source && scenario_.sources[*flow.source].has_stored_input;
    std::string rate_violation =
        stored ? "a balancer decides which inputs move" : rate_violation_at(flow.to_vm);
    rate_violation =
        rate_violation.empty() && flow.from_vm ? rate_violation_at(*flow.from_vm) : rate_violation;
    for (const std::uint32_t link : scenario_.platform->route(flow.from, flow.to).links) {
      keep_first(result_.link_rate_violations[link], rate_violation);
    }
    if (!flow.source) {
      return;
    }
    const Transfers::Crossing crossing = transfers_->crossing(flow);
    VmArrivals& receiver = result_.vms[flow.to_vm];
    const bool inner = flow.within_tier;
    if (inner) {
      receiver.inner_seconds += flow.rate * crossing.seconds / entry_rate(scenario_, flow.to_vm);
    }
    Travel& travel = result_.sources[*flow.source];
    travel.seconds += flow.rate * crossing.seconds / arrival_rate(scenario_.sources[*flow.source]);
    std::string violation = crossing.violation != nullptr ? *crossing.violation : rate_violation;
    keep_first(violation, crossing.station ? shapes_.spread()[vms_.size() + *crossing.station] : "");
    keep_first(travel.violation, violation);
    travel.unknown |= stored && flow.rate == 0;
    keep_first(receiver.inner_violation, inner ? violation : "");
  }

  static void keep_first(std::string& violation, const std::string& other) {
    if (violation.empty()) {
      violation = other;
    }
  }

  /// Pollaczek and Khinchine's mean, scaled for other arrivals.
  void time_channel(const Source& source, Travel& travel) const {
    if (!source.channel) {
      return;
    }
    const Channel& channel = scenario_.channels[*source.channel];
    const ChannelQueue& queue = channels_[*source.channel];
    const double scale = (queue.gap_variety / queue.rate + queue.service_scv()) / (1 + queue.service_scv());
    travel.seconds += 8 * source.size / mean_rate(channel) + scale * queue.residual / (1 - queue.load);
    travel.unknown |= queue.load > 1 - 1e-9;
    if (const auto [least, most] = std::ranges::minmax(rates_of(channel)); least < most) {
      travel.violation = fmt::format("the channel {} fades, and is taken at its mean rate", channel.name);
    } else if (!queue.poisson) {
      travel.violation = fmt::format("the arrivals at the channel {} are not Poisson", channel.name);
    }
  }

  /// Whitt, "The Queueing Network Analyzer": streams are split, merged and passed through queues by their
  /// scvs.
  void decompose() {
    struct Station {
      double rate = 0;
      double load = 0;
      double service_scv = 1;
      double outside =
          0;  ///< the sum of rate times (scv - 1) over the sources, like the next of rate squared
      double outside_squares = 0;
    };
    std::vector<Station> stations(vms_.size());
    for (std::size_t index = 0; index < vms_.size(); ++index) {
      const Vm& vm = vms_[index];
      stations[index].rate = entry_rate(scenario_, index);
      for (std::size_t copy = 0; stations[index].rate > 0 && copy < vm.count; ++copy) {
        stations[index].load += offered_load(scenario_, vm, copy) / capacity_of(scenario_, vm, copy) /
                                static_cast<double>(vm.count);
      }
      if (stations[index].load > 0 && vm.discipline != Discipline::ps && !vm.tier) {
        stations[index].service_scv = pooled(poisson_queue(scenario_, vm, 0)).service.scv;
      }
    }
    for (const Source& source : scenario_.sources) {
      double scv = source.arrivals.scv;
      if (source.channel) {
        const ChannelQueue& queue = channels_[*source.channel];
        scv = 1 + arrival_rate(source) / queue.rate *
                      (departure_scv(queue.load, 1, queue.gap_variety / queue.rate, queue.service_scv()) - 1);
      }
      stations[source.vm].outside +=
          arrival_rate(source) * (scv - 1) / static_cast<double>(vms_[source.vm].count);
      stations[source.vm].outside_squares += std::pow(arrival_rate(source), 2);
    }
    for (int round = 0; round < 200; ++round) {
      for (std::size_t index = 0; index < vms_.size(); ++index) {
        const Station& own = stations[index];
        double excess = own.outside;
        double squares = own.outside_squares;
        for (const auto& [sender, share] : senders_[index]) {
          const Vm& from = vms_[sender];
          const double rate = stations[sender].rate * from.kept * share;
          const double part = share / static_cast<double>(vms_[index].count);
          const double scv = result_.vms[sender].departure_scv;
          excess += rate * (from.balancing && from.balancing->rule == Rule::round_robin ? part * scv - 1
                                                                                        : part * (scv - 1));
          squares += rate * rate / static_cast<double>(from.count);
        }
        if (VmArrivals& arrivals = result_.vms[index]; squares > 0 && !arrivals.violation.empty()) {
          // Many merged streams look Poisson to a queue that is seldom long.
          const double streams = std::max(1.0, own.rate * own.rate / squares);
          const double weight =
              own.load > 0 ? 1 / (1 + 4 * std::pow(1 - std::min(1.0, own.load), 2) * (streams - 1)) : 1;
          arrivals.scv = std::max(0.0, 1 + weight * excess / own.rate);
        }
        result_.vms[index].departure_scv = departure_scv(own.load, static_cast<double>(vms_[index].cores),
                                                         result_.vms[index].scv, own.service_scv);
      }
    }
  }

  const Scenario& scenario_;
  const std::vector<Vm>& vms_;
  std::size_t links_;
  NetworkArrivals result_;
  ViolationGraph shapes_;                        ///< of the streams; the links follow the VMs
  ViolationGraph rates_;                         ///< of their rates
  ViolationGraph detours_;                       ///< anything but a random split
  ViolationGraph ranges_;                        ///< what no approximation was measured on
  std::vector<std::vector<Hop>> senders_;        ///< by VM
  std::map<std::size_t, std::string> diverted_;  ///< balancers whose targets fail
  std::vector<ChannelQueue> channels_;
  std::optional<Transfers> transfers_;
};

}  // namespace

NetworkArrivals trace_arrivals(const Scenario& scenario) {
  return Tracer(scenario).trace();
}

std::string copy_rate_violation(const Vm& vm, const VmArrivals& arrivals) {
  return !arrivals.rate_violation.empty() || arrivals.copy_rates_known
             ? arrivals.rate_violation
             : "a balancer decides which copy of " + vm.name + " gets a job";
}

}  // namespace queuegrid
