#include "model/traffic/traffic.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include "model/base/roots.hpp"

namespace queuegrid {
namespace {

const Stop& stop_at(const Source& source, std::size_t vm) {
  return *std::ranges::find(source.path, vm, &Stop::vm);
}

double availability_of(const Scenario& scenario, std::size_t host) {
  return host == no_host || !scenario.platform ? 1
                                               : availability(scenario.platform->hosts[host].state_profile);
}

/// The share of jobs that M/M/m/K would accept. It stands in for the real one, which only a run can tell.
double accepted_share(double load, std::size_t cores, std::size_t room) {
  if (load == 0) {
    return 1;
  }
  double lost = 1;
  for (std::size_t place = 1; place <= cores; ++place) {
    lost = load * lost / (static_cast<double>(place) + load * lost);
  }
  // 1 / lost goes through x -> 1 + x * cores / load for each place of the room.
  const double ratio = static_cast<double>(cores) / load;
  const double growth = std::pow(ratio, static_cast<double>(room));
  const double sum = std::abs(ratio - 1) < 1e-9 ? static_cast<double>(room) : (growth - 1) / (ratio - 1);
  return lost > 0 ? 1 - 1 / (sum + growth / lost) : 1;
}

/// The shares that bring all targets in use to the same load, as far as none gets more than `most`.
std::vector<double> level_shares(const std::vector<TargetLoad>& loads, double most) {
  const auto share_at = [most](const TargetLoad& load, double wanted) {
    return std::clamp((wanted - load.others) / load.of_all, 1e-12,
                      most);  // with 0, a loop could lose its way out
  };
  double high = 0;
  for (const TargetLoad& load : loads) {
    high = std::max(high, load.others + load.of_all);
  }
  const auto leaves_jobs_over = [&](double level) {
    double total = 0;
    for (const TargetLoad& load : loads) {
      total += share_at(load, level);
    }
    return total < 1;
  };
  const double level = bisect(leaves_jobs_over, {0, high}).high;
  std::vector<double> shares;
  shares.reserve(loads.size());
  for (const TargetLoad& load : loads) {
    shares.push_back(share_at(load, level));
  }
  return shares;
}

class TrafficSolver {
 public:
  explicit TrafficSolver(Scenario& scenario) : scenario_(scenario), balanced_(scenario.vms.size()) {
    for (Vm& vm : scenario.vms) {
      levels_.push_back(vm.tier ? levels_of(*vm.tier) : std::vector<TierLevel>{{.nodes = vm.count}});
      if (vm.balancing) {
        set_shares(vm, *vm.balancing, weights_of(*vm.balancing), 1);
        for (const Hop& hop : vm.to) {
          balanced_[hop.vm] = true;
        }
      }
    }
  }

  void solve() {
    // Losses and balancers that look at the queues depend on the rates in turn.
    for (int round = 0;; ++round) {
      for (Vm& vm : scenario_.vms) {
        vm.rates.assign(vm.count * vm.classes.size(), 0);
      }
      for (Source& source : scenario_.sources) {
        spread(source);
      }
      if (round == 60 || adjust(round == 0 ? 1 : 0.5) < 1e-12) {
        return;
      }
    }
  }

 private:
  /// A target that is down gets nothing meanwhile.
  [[nodiscard]] std::vector<double> weights_of(const Balancing& balancing) const {
    std::vector<double> weights;
    weights.reserve(balancing.targets.size());
    for (const Target& target : balancing.targets) {
      const Vm& vm = scenario_.vms[target.vm];
      const double up = vm.tier ? 1 : availability_of(scenario_, failing_host(scenario_, vm, target.copy));
      weights.push_back(target.weight * std::max(1e-30, up));
    }
    return weights;
  }

  /// Moves the shares by `step` of the way towards these proportions. Returns the largest difference.
  static double set_shares(Vm& vm, Balancing& balancing, const std::vector<double>& proportions,
                           double step) {
    const double total = std::accumulate(proportions.begin(), proportions.end(), 0.0);
    double change = 0;
    std::map<std::size_t, double> sums;
    for (std::size_t index = 0; index < proportions.size(); ++index) {
      Target& target = balancing.targets[index];
      const double difference = proportions[index] / total - target.share;
      change = std::max(change, std::abs(difference));
      sums[target.vm] += target.share += step * difference;
    }
    for (Hop& hop : vm.to) {
      hop.share = vm.to.size() == 1 ? 1 : sums[hop.vm];
    }
    return change;
  }

  void spread(Source& source) {
    const auto size = static_cast<Eigen::Index>(source.path.size());
    std::map<std::size_t, Eigen::Index> places;
    for (const Stop& stop : source.path) {
      places.emplace(stop.vm, places.size());
    }
    Eigen::MatrixXd equations = Eigen::MatrixXd::Identity(size, size);
    for (const auto& [index, place] : places) {
      for (const Hop& hop : scenario_.vms[index].to) {
        equations(places.at(hop.vm), place) -= scenario_.vms[index].kept * hop.share;
      }
    }
    const double sent = availability_of(scenario_, failing_host(scenario_, source));
    const Eigen::MatrixXd entries =
        equations.partialPivLu().inverse();  // by where they are counted, and where the job starts
    add_evenly(source.path[0], arrival_rate(source) * sent);
    for (Stop& stop : source.path) {
      const Vm& vm = scenario_.vms[stop.vm];
      stop.entries = std::max(0.0, sent * entries(places.at(stop.vm), 0));
      stop.repeats = entries(places.at(stop.vm), places.at(stop.vm));
      const double leaving = arrival_rate(source) * stop.entries * vm.kept;
      if (!vm.balancing) {
        for (const Hop& hop : vm.to) {
          add_evenly(source.path[places.at(hop.vm)], leaving * hop.share);
        }
        continue;
      }
      for (const Target& target : vm.balancing->targets) {
        const Stop& next = source.path[places.at(target.vm)];
        if (Vm& receiver = scenario_.vms[target.vm]; receiver.tier) {
          add_evenly(next, leaving * target.share);
        } else {
          receiver.rates[target.copy * receiver.classes.size() + next.job_class] += leaving * target.share;
        }
      }
    }
  }

  void add_evenly(const Stop& stop, double rate) {
    Vm& vm = scenario_.vms[stop.vm];
    for (const TierLevel& level : levels_[stop.vm]) {
      for (std::size_t copy = level.first_node; copy < level.first_node + level.nodes; ++copy) {
        vm.rates[copy * vm.classes.size() + stop.job_class] +=
            rate * level.visits / static_cast<double>(level.nodes);
      }
    }
  }

  [[nodiscard]] double kept_at(std::size_t index) const {
    const Vm& vm = scenario_.vms[index];
    double offered = 0;
    double kept = 0;
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      const double rate = rate_at(vm, copy);
      const double load = offered_load(scenario_, vm, copy) * static_cast<double>(vm.cores) /
                          capacity_of(scenario_, vm, copy);
      offered += rate;
      kept += rate *
              (vm.waiting_room ? accepted_share(load, vm.cores, *vm.waiting_room)
                               : std::min(1.0, static_cast<double>(vm.cores) / load)) *
              (balanced_[index] ? 1 : availability_of(scenario_, failing_host(scenario_, vm, copy)));
    }
    return offered > 0 ? kept / offered : 1;
  }

  /// Returns the largest change that was called for.
  double adjust(double step) {
    double change = 0;
    for (std::size_t index = 0; index < scenario_.vms.size(); ++index) {
      Vm& vm = scenario_.vms[index];
      if (!vm.to.empty() && can_lose(scenario_, vm) && !vm.kept_is_exact) {
        const double difference = kept_at(index) - vm.kept;
        vm.kept += step * difference;
        change = std::max(change, std::abs(difference));
      }
      if (vm.balancing && vm.balancing->looks_at_queues()) {
        const std::vector<TargetLoad> loads = target_loads(scenario_, index);
        if (std::ranges::min(loads, {}, &TargetLoad::of_all).of_all > 0) {
          const bool stays = vm.balancing->rule == Rule::locality && !vm.balancing->moves;
          const double most =
              stays ? static_cast<double>(vm.balancing->replicas) / static_cast<double>(loads.size()) : 1;
          change = std::max(change, set_shares(vm, *vm.balancing, level_shares(loads, most), step));
        }
      }
    }
    return change;
  }

  Scenario& scenario_;
  std::vector<std::vector<TierLevel>> levels_;  ///< by VM, like the next
  std::vector<bool> balanced_;
};

}  // namespace

void solve_traffic(Scenario& scenario) {
  TrafficSolver(scenario).solve();
}

double rate_at(const Vm& vm, std::size_t copy) {
  double rate = 0;
  for (std::size_t job_class = 0; job_class < vm.classes.size(); ++job_class) {
    rate += rate_at(vm, copy, job_class);
  }
  return rate;
}

double offered_load(const Scenario& scenario, const Vm& vm, std::size_t copy, std::size_t job_class) {
  return rate_at(vm, copy, job_class) * service_time(vm, copy, scenario.sources[vm.classes[job_class]]);
}

double offered_load(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  double load = update_load(vm, copy);
  for (std::size_t job_class = 0; job_class < vm.classes.size(); ++job_class) {
    load += offered_load(scenario, vm, copy, job_class);
  }
  return load;
}

double update_load(const Vm& vm, std::size_t copy) {
  return vm.tier ? vm.seats[copy].update_rate * vm.tier->task_size / vm.seats[copy].speed : 0;
}

double capacity_of(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  const CopyPlacement& placement = vm.seats[copy];
  const double own = static_cast<double>(vm.cores) * placement.mean_pace;
  const Host* host = host_at(scenario, placement.host);
  return host == nullptr || vm.cores <= host->cores ? own
                                                    : std::min(own, mean_capacity(*host) / placement.speed);
}

std::vector<double> host_demands(const Scenario& scenario) {
  std::vector<double> demands(scenario.platform ? scenario.platform->hosts.size() : 0);
  for (const Vm& vm : scenario.vms) {
    for (std::size_t copy = 0; scenario.platform && copy < vm.count; ++copy) {
      const double load = offered_load(scenario, vm, copy);
      demands[vm.seats[copy].host] +=
          vm.seats[copy].speed * (vm.waiting_room ? std::min(load, capacity_of(scenario, vm, copy)) : load);
    }
  }
  return demands;
}

double entry_rate(const Scenario& scenario, std::size_t vm) {
  double rate = 0;
  for (const std::size_t source : scenario.vms[vm].classes) {
    rate += arrival_rate(scenario.sources[source]) * stop_at(scenario.sources[source], vm).entries;
  }
  return rate;
}

double total_arrival_rate(const Scenario& scenario) {
  double rate = 0;
  for (const Source& source : scenario.sources) {
    rate += arrival_rate(source);
  }
  return rate;
}

double total_update_rate(const Scenario& scenario) {
  double rate = 0;
  for (const Vm& vm : scenario.vms) {
    for (const CopyPlacement& placement : vm.seats) {
      rate += vm.classes.empty() ? 0 : placement.update_rate;
    }
  }
  return rate;
}

double count_clients(const Scenario& scenario, const Vm& vm) {
  double clients = 0;
  for (const std::size_t source : vm.classes) {
    clients += static_cast<double>(scenario.sources[source].count);
  }
  return clients;
}

std::vector<TargetLoad> target_loads(const Scenario& scenario, std::size_t balancer) {
  const Vm& front = scenario.vms[balancer];
  std::vector<TargetLoad> loads;
  if (!front.balancing) {
    return loads;
  }
  for (const Target& target : front.balancing->targets) {
    const Vm& vm = scenario.vms[target.vm];
    double capacity = capacity_of(scenario, vm, target.copy);
    if (const Host* host = host_at(scenario, vm.seats[target.copy].host)) {
      // Its part of an overfilled host, while that is up.
      const double part = static_cast<double>(host->cores) * host->speed / vm.seats[target.copy].speed /
                          static_cast<double>(host->cores_wanted);
      capacity = std::min(capacity, part * static_cast<double>(vm.cores) * vm.seats[target.copy].mean_pace) *
                 std::max(1e-12, availability(host->state_profile));
    }
    double of_all = 0;
    for (std::size_t job_class = 0; job_class < front.classes.size(); ++job_class) {
      of_all += rate_at(front, 0, job_class) * front.kept *
                service_time(vm, target.copy, scenario.sources[front.classes[job_class]]);
    }
    const double load = offered_load(scenario, vm, target.copy);
    const double others = load - target.share * of_all;
    loads.push_back({others > 1e-9 * load ? others / capacity : 0, of_all / capacity});
  }
  return loads;
}

}  // namespace queuegrid
