// How busy the hardware is, and the power that it draws, from the rates alone.

#include <algorithm>
#include <cmath>
#include <set>

#include "analytic/network/predict_parts.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

Prediction balance(double value, const std::string& violation = "") {
  Prediction prediction{"flow-balance", Kind::exact, value};
  weaken(prediction, "known rates and steady hardware", violation);
  return prediction;
}

/// What runs on one host.
struct Tenants {
  bool unknown = false;  ///< one of them loses jobs
  double idle = 1;       ///< the probability that no core is busy, if all were independent
  std::string violation;
};

class HardwarePredictor {
 public:
  HardwarePredictor(const Solved& solved, const Platform& platform)
      : solved_(solved),
        platform_(platform),
        demands_(host_demands(solved.scenario)),
        tenants_(platform.hosts.size()) {
    for (std::size_t index = 0; index < solved.scenario.vms.size(); ++index) {
      add_tenant(solved.scenario.vms[index], solved.network.vms[index]);
    }
    for (std::size_t index = 0; index < solved.scenario.sources.size(); ++index) {
      if (const Source& source = solved.scenario.sources[index]; solved.network.sources[index].unknown) {
        unknown_links_.insert(source.links.begin(), source.links.end());
      }
    }
  }

  [[nodiscard]] std::optional<Prediction> of_host(std::size_t index, Quantity quantity) const {
    const Host& host = platform_.hosts[index];
    const Tenants& own = tenants_[index];
    if (own.unknown || host.state_profile) {
      return std::nullopt;
    }
    const std::string violation = host.speed_profile ? "the host has a speed profile" : own.violation;
    if (quantity == utilization || !host.wattage) {
      return balance(demands_[index] / mean_capacity(host), violation);
    }
    const Wattage& watts = *host.wattage;
    const double load = std::min(host.speed_profile ? 1 - own.idle : 1,
                                 demands_[index] / (static_cast<double>(host.cores) * host.speed));
    Prediction prediction = balance(
        own.idle * watts.idle + (1 - own.idle) * watts.least + load * (watts.full - watts.least), violation);
    if (watts.idle != watts.least && host.cores_wanted > 1) {
      weaken(prediction, "that cores idle independently", "they share their jobs or their host");
    }
    return prediction;
  }

  [[nodiscard]] std::optional<Prediction> of_link(std::size_t index, Quantity quantity) const {
    if (unknown_links_.contains(index)) {
      return std::nullopt;
    }
    const Link& link = platform_.links[index];
    const double load = link.bit_rate / mean_bandwidth(link);
    const Wattage watts = link.wattage.value_or(Wattage{});
    return balance(quantity == utilization ? load : watts.idle + load * (watts.full - watts.idle),
                   solved_.network.link_rate_violations[index]);
  }

  [[nodiscard]] std::optional<Prediction> of_platform(Quantity quantity) const {
    std::vector<std::optional<Prediction>> parts;
    for (std::size_t index = 0; index < platform_.hosts.size(); ++index) {
      if (platform_.hosts[index].wattage && platform_.hosts[index].cores_wanted > 0) {
        parts.push_back(of_host(index, power));
      }
    }
    for (std::size_t index = 0; index < platform_.links.size(); ++index) {
      if (platform_.links[index].wattage && is_metered(platform_.links[index])) {
        parts.push_back(of_link(index, power));
      }
    }
    Prediction total = balance(0);
    double watts = 0;
    for (const auto& part : parts) {
      if (!part) {
        return std::nullopt;
      }
      watts += part->value.value_or(0);
      total = part->kind > total.kind ? *part : total;
    }
    total.value = quantity == power ? watts : watts / total_arrival_rate(solved_.scenario);
    return total;
  }

 private:
  void add_tenant(const Vm& vm, const VmArrivals& arrivals) {
    for (std::size_t copy = 0; computes(vm) && copy < vm.count; ++copy) {
      Tenants& own = tenants_[vm.seats[copy].host];
      const auto cores = static_cast<double>(vm.cores);
      own.unknown |= vm.waiting_room.has_value();
      own.idle *= std::pow(
          std::max(0.0, 1 - offered_load(solved_.scenario, vm, copy) / (cores * vm.seats[copy].mean_pace)),
          cores);
      if (own.violation.empty()) {
        own.violation = copy_rate_violation(vm, arrivals);
      }
    }
  }

  const Solved& solved_;
  const Platform& platform_;
  std::vector<double> demands_;
  std::vector<Tenants> tenants_;
  std::set<std::size_t> unknown_links_;
};

std::optional<Prediction> of_channel(const Scenario& scenario, std::size_t channel) {
  double bits = 0;
  for (const Source& source : scenario.sources) {
    if (source.channel == channel && failing_host(scenario, source) != no_host) {
      return std::nullopt;
    }
    bits += source.channel == channel ? 8 * source.size * arrival_rate(source) : 0;
  }
  return balance(bits / mean_rate(scenario.channels[channel]));
}

/// A rule that is blind to the replicas hits one by chance.
std::optional<Prediction> of_placement(const Scenario& scenario, const Vm& vm, Quantity quantity) {
  const bool loses = std::ranges::any_of(
      vm.classes, [&](std::size_t source) { return can_lose(scenario, scenario.sources[source]); });
  if (!vm.balancing || vm.balancing->rule == Rule::locality || quantity != local_share || loses) {
    return std::nullopt;
  }
  return Prediction{
      "chance", Kind::exact,
      static_cast<double>(vm.balancing->replicas) / static_cast<double>(vm.balancing->targets.size())};
}

}  // namespace

void predict_hardware(const Solved& solved, const std::vector<Metric>& metrics, Predictions& predictions) {
  const Scenario& scenario = solved.scenario;
  std::optional<HardwarePredictor> hardware;
  if (scenario.platform) {
    hardware.emplace(solved, *scenario.platform);
  }
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const auto& [name, quantity, scope, element, member, parameter] = metrics[index];
    std::optional<Prediction> prediction;
    if (scope == Scope::channel) {
      prediction = of_channel(scenario, element);
    } else if (scope == Scope::placement) {
      prediction = of_placement(scenario, scenario.vms[element], quantity);
    } else if (hardware && scope == Scope::host) {
      prediction = hardware->of_host(element, quantity);
    } else if (hardware && scope == Scope::link) {
      prediction = hardware->of_link(element, quantity);
    } else if (hardware && scope == Scope::platform) {
      prediction = hardware->of_platform(quantity);
    }
    if (prediction) {
      predictions.metrics[index] = {*prediction};
    }
  }
}

}  // namespace queuegrid
