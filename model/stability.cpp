#include "model/stability.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "model/paths.hpp"
#include "model/traffic.hpp"

namespace queuegrid {
namespace {

/// A load meant as 1 can come out a rounding below it.
constexpr double full = 1 - 1e-12;

std::string describe(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  std::string name = fmt::format("the {} \"{}\"", kind_of(vm), vm.name);
  if (const Host* host = host_at(scenario, vm.seats[copy].host)) {
    name += fmt::format(" on the host \"{}\"", host->name);
  }
  return name;
}

/// A finite room bounds a queue, and so does a host that fails again and again, or for good.
bool is_bounded(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  const Host* host = host_at(scenario, vm.seats[copy].host);
  return vm.waiting_room || (host != nullptr && availability(host->state_profile) < 1);
}

/// Turns a refusal into a note where the traffic equations may well overstate the load.
class Doubts {
 public:
  explicit Doubts(const Scenario& scenario) : of_vm_(scenario.vms.size()) {
    for (const Vm& vm : scenario.vms) {
      if (can_fail(scenario, vm) || (vm.waiting_room && is_bursty(scenario, vm))) {
        mark_after(scenario, vm);
      }
      if (vm.balancing && vm.balancing->looks_at_queues() && vm.balancing->sample_size() != 1) {
        mark_targets(scenario, vm);
      }
    }
    for (const Source& source : scenario.sources) {
      if (crosses_failing_link(scenario, source)) {
        mark_from(scenario, source.vm);
      }
    }
    for (const Source& source : scenario.sources) {
      if (std::ranges::any_of(source.path, [&](const Stop& stop) {
            return of_vm_[stop.vm] || can_fail(scenario, scenario.vms[stop.vm]);
          })) {
        of_links_.insert(source.links.begin(), source.links.end());
      }
    }
  }

  [[nodiscard]] bool of_vm(std::size_t index) const { return of_vm_[index]; }
  [[nodiscard]] bool of_link(std::size_t index) const { return of_links_.contains(index); }

  void check(bool in_doubt, const std::function<void()>& require) {
    try {
      require();
    } catch (const UnstableError& error) {
      if (!in_doubt) {
        throw;
      }
      notes.push_back(fmt::format(
          "By an estimate, {}. Losses or a balancer may keep the real load lower, which only a run can show.",
          error.problem().cause));
    }
  }

  std::vector<std::string> notes;

 private:
  /// Such a room loses more than the M/M/m/K that stands in for it.
  static bool is_bursty(const Scenario& scenario, const Vm& vm) {
    return std::ranges::any_of(vm.classes, [&](std::size_t index) {
      const Source& source = scenario.sources[index];
      const Law* work = work_at(vm, source);
      return source.channel || source.arrivals.scv > 1 || (work != nullptr && work->scv > 1) ||
             traits_of(vm.discipline).head_of_line;
    });
  }

  void mark_from(const Scenario& scenario, std::size_t first) {
    for (const std::size_t index :
         of_vm_[first] ? std::vector<std::size_t>{} : reachable_from(scenario.vms, first)) {
      of_vm_[index] = true;
    }
  }

  void mark_after(const Scenario& scenario, const Vm& vm) {
    for (const Hop& hop : vm.to) {
      mark_from(scenario, hop.vm);
    }
  }

  /// Its targets cannot do more than all their cores, unless some lose jobs. How they split the jobs is a
  /// guess.
  void mark_targets(const Scenario& scenario, const Vm& front) {
    if (std::ranges::any_of(front.to,
                            [&](const Hop& hop) { return scenario.vms[hop.vm].waiting_room.has_value(); })) {
      mark_after(scenario, front);
    }
    for (const Hop& hop : front.to.size() > 1 ? front.to : std::vector<Hop>{}) {
      mark_after(scenario, scenario.vms[hop.vm]);
    }
  }

  std::vector<bool> of_vm_;
  std::set<std::size_t> of_links_;
};

void check_tier(const Scenario& scenario, const Vm& vm) {
  double room = never;  // the factor by which the requests could grow
  for (std::size_t node = 0; node < vm.count; ++node) {
    const double updates = update_load(vm, node);
    const double spare = capacity_of(scenario, vm, node) - updates;
    if (is_bounded(scenario, vm, node)) {
      continue;
    }
    if (spare <= 1 - full) {
      throw UnstableError({vm.where,
                           fmt::format("the status updates alone put load {:.4g} on a node of the scheduler "
                                       "\"{}\", so it can carry no client",
                                       updates, vm.name),
                           "lower update_rate or task_size, or raise speed"});
    }
    room = std::min(room, spare / std::max(0.0, offered_load(scenario, vm, node) - updates));
  }
  if (const double clients = count_clients(scenario, vm); full * room <= 1) {
    throw UnstableError(
        {vm.where,
         fmt::format(
             "the scheduler \"{}\" has {:.0f} client{}, and its limit is {:.7g}, so it has no steady state",
             vm.name, clients, clients == 1 ? "" : "s", clients * room),
         "use fewer clients or requests, more or faster nodes, or another structure"});
  }
}

void check_copy(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  const double capacity = capacity_of(scenario, vm, copy);
  if (const double load = offered_load(scenario, vm, copy) / capacity; load >= full) {
    throw UnstableError(
        {.where = vm.where,
         .cause = fmt::format("{} has load {:.4g}{}, so it has no steady state", describe(scenario, vm, copy),
                              load, vm.balancing ? "" : " and no waiting_room"),
         .fix =
             vm.balancing
                 ? "give it less work or more speed"
                 : "bring the load below 1 with more cores, copies or speed, or set a finite waiting_room"});
  }
  const DisciplineTraits& discipline = traits_of(vm.discipline);
  for (std::size_t job_class = 0; discipline.head_of_line && job_class < vm.classes.size(); ++job_class) {
    if (const double own = offered_load(scenario, vm, copy, job_class) / vm.seats[copy].mean_pace;
        own >= full) {
      throw UnstableError(
          {.where = vm.where,
           .cause = fmt::format("{} has no steady state: {} gives a class at most one core, and \"{}\" puts "
                                "load {:.4g} on it",
                                describe(scenario, vm, copy), discipline.name,
                                scenario.sources[vm.classes[job_class]].name, own),
           .fix = R"(add copies or speed, use discipline = "ps", or set a finite waiting_room)"});
    }
  }
}

/// An overloaded host gives each busy core the same speed. A queue that needs more than that grows.
void check_hosts(const Scenario& scenario, const Platform& platform, Doubts& doubts) {
  struct Claim {
    const Vm* vm;
    std::size_t copy;
    double per_core;  ///< flop/s
  };
  std::map<std::size_t, std::vector<Claim>> claims;
  for (const Vm& vm : scenario.vms) {
    for (std::size_t copy = 0; copy < vm.count; ++copy) {
      const Seat& seat = vm.seats[copy];
      if (const Host& host = platform.hosts[seat.host]; host.cores_wanted > host.cores && computes(vm)) {
        const double load = std::min(offered_load(scenario, vm, copy), capacity_of(scenario, vm, copy));
        claims[seat.host].push_back({&vm, copy, load * seat.speed / static_cast<double>(vm.cores)});
      }
    }
  }
  const std::vector<double> demands = host_demands(scenario);
  for (auto& [index, own] : claims) {
    const Host& host = platform.hosts[index];
    const double capacity = mean_capacity(host);
    std::ranges::sort(own, {}, &Claim::per_core);
    const auto require = [&, &tenants = own, load = demands[index] / capacity] {
      double left = capacity;
      auto cores = static_cast<double>(host.cores_wanted);
      for (const Claim& claim : tenants) {
        if (claim.per_core >= full * left / cores && !is_bounded(scenario, *claim.vm, claim.copy)) {
          throw UnstableError({claim.vm->where,
                               fmt::format("the VMs that overfill the host \"{}\" put load {:.4g} on it, so "
                                           "\"{}\" has no steady state",
                                           host.name, load, claim.vm->name),
                               "spread them over more or larger hosts, or set a finite waiting_room"});
        }
        left -= std::min(claim.per_core, left / cores) * static_cast<double>(claim.vm->cores);
        cores -= static_cast<double>(claim.vm->cores);
      }
    };
    doubts.check(std::ranges::any_of(
                     own, [&](const Claim& claim) { return doubts.of_vm(claim.vm - scenario.vms.data()); }),
                 require);
  }
}

/// A rule that samples its targets sends a job to the slowest whenever it draws no others, however long their
/// queues.
void check_samples(const Scenario& scenario, std::size_t index, const Balancing& balancing) {
  struct Room {
    double share;  ///< of the balancer's jobs that it can take
    double weight;
  };
  const std::vector<TargetLoad> loads = target_loads(scenario, index);
  std::vector<Room> rooms;
  double total = 0;
  for (std::size_t place = 0; place < loads.size(); ++place) {
    const Target& target = balancing.targets[place];
    const double weight = balancing.rule == Rule::locality ? 1 : target.weight;
    total += weight;
    if (!is_bounded(scenario, scenario.vms[target.vm], target.copy) && loads[place].of_all > 0) {
      rooms.push_back({(1 - loads[place].others) / loads[place].of_all, weight});
    }
  }
  std::ranges::sort(rooms, {}, [](const Room& room) { return room.share / room.weight; });
  Room slowest{0, 0};
  double heaviest = 0;
  for (std::size_t count = 1; count <= rooms.size() && count < loads.size(); ++count) {
    slowest = {slowest.share + rooms[count - 1].share, slowest.weight + rooms[count - 1].weight};
    heaviest = std::max(heaviest, rooms[count - 1].weight);
    double forced =
        count >= balancing.sample_size() ? 1 : 0;  // exact for equal weights, and otherwise a lower bound
    for (std::size_t drawn = 0; drawn < balancing.sample_size() && forced > 1e-12; ++drawn) {
      const double gone = static_cast<double>(drawn) * heaviest;
      forced *= slowest.weight > gone ? (slowest.weight - gone) / (total - gone) : 0;
    }
    if (forced > 0 && forced >= full * slowest.share) {
      throw UnstableError({scenario.vms[index].where,
                           fmt::format("the balancer \"{}\" samples only its {} slowest targets for {:.3g}% "
                                       "of the jobs, and they can "
                                       "serve {:.3g}%, so it has no steady state",
                                       scenario.vms[index].name, count, 100 * forced, 100 * slowest.share),
                           balancing.rule == Rule::locality ? "let inputs move, or raise replicas"
                                                            : R"(set weights = "capacity", or raise d)"});
    }
  }
}

void check_vm(const Scenario& scenario, const Vm& vm) {
  if (vm.tier) {
    check_tier(scenario, vm);
    return;
  }
  std::optional<std::size_t> worst;
  const auto load = [&](std::size_t copy) {
    return offered_load(scenario, vm, copy) / capacity_of(scenario, vm, copy);
  };
  for (std::size_t copy = 0; copy < vm.count; ++copy) {
    if (!is_bounded(scenario, vm, copy) && (!worst || load(copy) > load(*worst))) {
      worst = copy;
    }
  }
  if (worst) {
    check_copy(scenario, vm, *worst);
  }
}

std::string megabits(double rate) {
  return fmt::format("{:.4g} Mbit/s", rate / 1e6);
}

void check_channel(const Scenario& scenario, std::size_t index) {
  const Channel& channel = scenario.channels[index];
  const double fluid = offloaded_to(scenario.devices, &Device::channel, index);
  double demand = fluid;
  bool has_jobs = false;
  for (const Source& source : scenario.sources) {
    demand += source.channel == index ? 8 * source.size * arrival_rate(source) : 0;
    has_jobs |= source.channel == index;
  }
  if (has_jobs && !channel.loops && (!replays_job_list(scenario) || channel.trace->rows.back().rate == 0)) {
    throw InputError(
        {channel.where,
         fmt::format("jobs would outlast the one pass of \"{}\", whose last rate then holds", channel.name),
         "remove loop = false, or use a job list and end the trace with a rate above 0"});
  }
  // One pass ends whatever the rates, and a fluid that the channel always carries never queues.
  if ((fluid == 0 && !has_jobs) || (!channel.loops && fluid > 0) ||
      (fluid > 0 && std::ranges::min(rates_of(channel)) >= fluid)) {
    return;
  }
  if (demand >= full * mean_rate(channel)) {
    throw UnstableError(
        {channel.trace_file ? Location{channel.trace_file->name} : channel.where,
         fmt::format(
             "the channel \"{}\" has a mean throughput of {} for an input of {}, so it has no steady state",
             channel.name, megabits(mean_rate(channel)), megabits(demand)),
         "send less than the mean throughput"});
  }
}

void check_instance(const Scenario& scenario, std::size_t index) {
  const Instance& instance = scenario.instances[index];
  const double input = offloaded_to(scenario.devices, &Device::instance, index);
  bool steady_input = true;
  for (const Device& device : scenario.devices) {
    const Channel& channel = scenario.channels[device.channel];
    if (!channel.loops) {
      return;
    }
    steady_input &=
        device.instance != index || std::ranges::min(rates_of(channel)) >=
                                        offloaded_to(scenario.devices, &Device::channel, device.channel);
  }
  if (steady_input ? full * input > instance.capacity : input >= full * instance.capacity) {
    throw UnstableError(
        {instance.where,
         fmt::format("the instance \"{}\" has a capacity of {} for an input of {}, so it has no steady state",
                     instance.name, megabits(instance.capacity), megabits(input)),
         "raise the capacity above the input"});
  }
}

void check_link(const Link& link) {
  if (link.first_sender && is_metered(link) && availability(link.state_profile) == 1 &&
      link.bit_rate >= full * mean_bandwidth(link)) {
    throw UnstableError(
        {*link.first_sender,
         fmt::format(
             "the link \"{}\" has a long-run bandwidth of {} for an input of {}, so it has no steady state",
             link.name, megabits(mean_bandwidth(link)), megabits(link.bit_rate)),
         "send fewer or smaller jobs over it, or raise its bandwidth"});
  }
}

}  // namespace

std::vector<std::string> require_steady_state(const Scenario& scenario) {
  for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
    check_channel(scenario, index);
  }
  for (std::size_t index = 0; index < scenario.instances.size(); ++index) {
    check_instance(scenario, index);
  }
  Doubts doubts(scenario);
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    doubts.check(doubts.of_vm(index), [&] { check_vm(scenario, scenario.vms[index]); });
  }
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    if (const auto& balancing = scenario.vms[index].balancing; balancing && balancing->sample_size() > 1) {
      doubts.check(doubts.of_vm(index), [&] { check_samples(scenario, index, *balancing); });
    }
  }
  if (const auto& platform = scenario.platform) {
    check_hosts(scenario, *platform, doubts);
    for (std::size_t index = 0; index < platform->links.size(); ++index) {
      doubts.check(doubts.of_link(index), [&] { check_link(platform->links[index]); });
    }
  }
  return doubts.notes;
}

}  // namespace queuegrid
