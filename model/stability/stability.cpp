#include "model/stability/stability.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "model/stability/bounded_loads.hpp"
#include "model/stability/channel_stability.hpp"
#include "model/stability/overloads.hpp"
#include "model/traffic/randomness.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

/// What the VMs that overfill one host ask of it, as shares of its capacity.
struct Crowd {
  double unlimited = 0;  ///< by the queues that are not bounded
  double all = 0;        ///< with the bounded ones, each as busy as it can be
  double highest = -1;   ///< for one core of the next VM
  std::size_t neediest = 0;
  Rhythm rhythm = Rhythm::clockwork;
};

std::string load_text(double load) {
  return std::isfinite(load) ? fmt::format("could be as high as {:.3g}", load) : "has no known limit";
}

class StabilityJudge {
 public:
  explicit StabilityJudge(const Scenario& scenario)
      : scenario_(scenario),
        rhythms_(find_rhythms(scenario)),
        rates_(bound_rates(scenario)),
        links_(bound_link_rates(scenario, rates_)),
        loads_(scenario, rates_) {}

  void refuse_what_is_proved() {
    const Scenario& least = loads_.at_least(find_cornered_balancers());
    for (std::size_t index = 0; index < rates_.size(); ++index) {
      const bool is_bound =
          highest_load(least, least.vms[index]) < (1 - 1e-9) * highest_load(scenario_, scenario_.vms[index]);
      refuse(find_overload(least, least.vms[index], rhythms_[index] != Rhythm::random, is_bound));
    }
    for (const auto& [host, crowd] : find_crowds(least)) {
      if (is_too_much(crowd.unlimited, crowd.rhythm != Rhythm::random)) {
        const Vm& vm = scenario_.vms[crowd.neediest];
        refuse(Problem{
            vm.where,
            fmt::format(
                R"(the VMs that overfill the host "{}" put load {:.4g} on it, so "{}" has no steady state)",
                host_at(scenario_, host)->name, crowd.all, vm.name),
            "spread them over more or larger hosts, or set a finite waiting_room"});
      }
    }
    for (std::size_t index = 0; index < rates_.size(); ++index) {
      if (rates_[index].split == Split::adaptive) {
        refuse(find_forced_overload(loads_.at_least({index}), index));
      }
    }
  }

  void doubt_what_is_not_proved(std::vector<Doubt>& doubts) {
    const Scenario& most = loads_.at_most();
    const std::map<std::size_t, Crowd> crowds = find_crowds(most);
    std::map<std::size_t, std::string> reasons;  // by VM
    for (std::size_t index = 0; index < rates_.size(); ++index) {
      const Vm& vm = most.vms[index];
      if (const double load = highest_load(most, vm);
          is_too_much(load, rhythms_[index] == Rhythm::clockwork)) {
        reasons[index] = fmt::format("its load is only estimated at {:.3g}, and {}",
                                     highest_load(scenario_, scenario_.vms[index]), load_text(load));
      } else if (const Host* host = find_tight_host(most, vm, crowds)) {
        reasons[index] = fmt::format("the other VMs on the host \"{}\" may leave it too little", host->name);
      }
      if (rates_[index].split == Split::adaptive && find_forced_overload(most, index)) {
        for (const Hop& hop : vm.to) {
          reasons.emplace(hop.vm, fmt::format("{} may draw only slow targets too often", vm.name));
        }
      }
    }
    for (const auto& [index, reason] : reasons) {
      const Vm& vm = scenario_.vms[index];
      doubts.push_back({vm.where, fmt::format("the {} \"{}\"", kind_of(vm), vm.name), reason, index});
    }
  }

  void check_links(const Platform& platform, std::vector<Doubt>& doubts) const {
    for (std::size_t index = 0; index < links_.size(); ++index) {
      const Link& link = platform.links[index];
      if (!link.first_sender || !is_metered(link) || availability(link.state_profile) < 1) {
        continue;
      }
      const auto [least, most] = links_[index];
      if (const double load = least / mean_bandwidth(link);
          is_too_much(load, true) || (is_too_much(load, false) && carries_random_traffic(index))) {
        refuse(Problem{*link.first_sender,
                       fmt::format("the link \"{}\" has a long-run bandwidth of {} for an input of {}{}, so "
                                   "it has no steady state",
                                   link.name, throughput_text(mean_bandwidth(link)), throughput_text(least),
                                   least < (1 - 1e-9) * most ? " or more" : ""),
                       "send fewer or smaller jobs over it, or raise its bandwidth"});
      }
      if (const double load = most / mean_bandwidth(link); is_too_much(load, false)) {
        doubts.push_back(
            {*link.first_sender, fmt::format("the link \"{}\"", link.name), "its load " + load_text(load)});
      }
    }
  }

 private:
  static void refuse(const std::optional<Problem>& problem) {
    if (problem) {
      throw UnstableError(*problem);
    }
  }

  /// Status updates are always random.
  [[nodiscard]] bool carries_random_traffic(std::size_t link) const {
    return total_update_rate(scenario_) > 0 ||
           std::ranges::any_of(scenario_.sources, [&](const Source& source) {
             return source.arrivals.scv > 0 && std::ranges::count(source.links, link) > 0;
           });
  }

  /// By host.
  [[nodiscard]] std::map<std::size_t, Crowd> find_crowds(const Scenario& loaded) const {
    std::map<std::size_t, Crowd> crowds;
    for (std::size_t index = 0; index < loaded.vms.size(); ++index) {
      const Vm& vm = loaded.vms[index];
      for (std::size_t copy = 0; computes(vm) && copy < vm.count; ++copy) {
        const CopyPlacement& placement = vm.seats[copy];
        const Host* host = host_at(loaded, placement.host);
        if (host == nullptr || host->cores_wanted <= host->cores) {
          continue;
        }
        Crowd& crowd = crowds[placement.host];
        const double unit = placement.speed / mean_capacity(*host);
        const double load = offered_load(loaded, vm, copy);
        crowd.rhythm = std::max(crowd.rhythm, rhythms_[index]);
        if (is_bounded(loaded, vm, copy)) {
          crowd.all += unit * std::min(load, capacity_of(loaded, vm, copy));
          continue;
        }
        crowd.all += unit * load;
        crowd.unlimited += unit * load;
        if (const double per_core = unit * load / static_cast<double>(vm.cores); per_core > crowd.highest) {
          crowd.highest = per_core;
          crowd.neediest = index;
        }
      }
    }
    return crowds;
  }

  /// An overfilled host gives each busy core the same speed. A copy is safe if that is enough even while all
  /// cores are busy, or if its own cores alone could do the work of the whole host.
  [[nodiscard]] static const Host* find_tight_host(const Scenario& loaded, const Vm& vm,
                                                   const std::map<std::size_t, Crowd>& crowds) {
    for (std::size_t copy = 0; computes(vm) && copy < vm.count; ++copy) {
      const CopyPlacement& placement = vm.seats[copy];
      const auto crowd = crowds.find(placement.host);
      if (crowd == crowds.end() || is_bounded(loaded, vm, copy)) {
        continue;
      }
      const Host* host = host_at(loaded, placement.host);
      const double unit = placement.speed / mean_capacity(*host);
      // Where each class has one core, a long queue may keep just that one busy.
      const bool one_core = traits_of(vm.discipline).head_of_line;
      const double own = unit * (one_core ? placement.mean_pace : capacity_of(loaded, vm, copy));
      const double sure =
          (one_core ? 1 : static_cast<double>(vm.cores)) / static_cast<double>(host->cores_wanted);
      if (is_too_much(load_of(loaded, vm, copy) * own / sure, false) &&
          is_too_much(crowd->second.all / own, false)) {
        return host;
      }
    }
    return nullptr;
  }

  /// The balancers that have no way out: with their jobs split as estimated, every target is overloaded, so
  /// any other split overloads one too.
  std::set<std::size_t> find_cornered_balancers() {
    std::set<std::size_t> cornered;
    for (std::size_t index = 0; index < rates_.size(); ++index) {
      if (rates_[index].split == Split::adaptive || rates_[index].split == Split::in_step) {
        cornered.insert(index);
      }
    }
    for (std::size_t freed = 1; freed > 0 && !cornered.empty();) {
      const Scenario& least = loads_.at_least(cornered);
      const std::map<std::size_t, Crowd> crowds = find_crowds(least);
      const auto has_room = [&](const Target& target) {
        const Vm& vm = least.vms[target.vm];
        const auto crowd = crowds.find(vm.seats[target.copy].host);
        const double load =
            std::max(load_of(least, vm, target.copy), crowd != crowds.end() ? crowd->second.unlimited : 0);
        return is_bounded(least, vm, target.copy) || !is_too_much(load, false);
      };
      freed = std::erase_if(cornered, [&](std::size_t index) {
        const auto& balancing = least.vms[index].balancing;
        return !balancing || std::ranges::any_of(balancing->targets, has_room);
      });
    }
    return cornered;
  }

  const Scenario& scenario_;
  std::vector<Rhythm> rhythms_;  ///< by VM, like the next
  std::vector<VmRates> rates_;
  std::vector<Bounds> links_;
  BoundedLoads loads_;
};

}  // namespace

std::vector<Doubt> require_steady_state(const Scenario& scenario) {
  std::vector<Doubt> doubts = check_channels_and_instances(scenario);
  StabilityJudge judge(scenario);
  judge.refuse_what_is_proved();
  judge.doubt_what_is_not_proved(doubts);
  if (scenario.platform) {
    judge.check_links(*scenario.platform, doubts);
  }
  // A job list ends, however long its queues get.
  return replays_job_list(scenario) ? std::vector<Doubt>{} : doubts;
}

}  // namespace queuegrid
