#include "model/stability/overloads.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/stability/rate_bounds.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

std::string describe(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  std::string name = fmt::format("the {} \"{}\"", kind_of(vm), vm.name);
  if (const Host* host = host_at(scenario, vm.seats[copy].host)) {
    name += fmt::format(" on the host \"{}\"", host->name);
  }
  return name;
}

double total_load(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  return offered_load(scenario, vm, copy) / capacity_of(scenario, vm, copy);
}

/// The class that asks most of one core, and how much.
std::pair<std::size_t, double> heaviest_class(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  std::pair<std::size_t, double> heaviest{0, 0};
  for (std::size_t job_class = 0; job_class < vm.classes.size(); ++job_class) {
    const double own = offered_load(scenario, vm, copy, job_class) / vm.seats[copy].mean_pace;
    heaviest = own > heaviest.second ? std::pair(job_class, own) : heaviest;
  }
  return heaviest;
}

std::optional<std::size_t> busiest_copy(const Scenario& scenario, const Vm& vm) {
  std::optional<std::size_t> busiest;
  double highest = -1;
  for (std::size_t copy = 0; copy < vm.count; ++copy) {
    if (const double load = load_of(scenario, vm, copy); load > highest && !is_bounded(scenario, vm, copy)) {
      busiest = copy;
      highest = load;
    }
  }
  return busiest;
}

std::optional<Problem> find_tier_overload(const Scenario& scenario, const Vm& vm, bool at_least) {
  double room = never;  // the factor by which the requests could grow
  for (std::size_t node = 0; node < vm.count; ++node) {
    const double updates = update_load(vm, node);
    const double spare = capacity_of(scenario, vm, node) - updates;
    if (is_bounded(scenario, vm, node)) {
      continue;
    }
    if (spare <= load_rounding) {
      return Problem{vm.where,
                     fmt::format("the status updates alone put load {:.4g} on a node of the scheduler "
                                 "\"{}\", so it can carry no client",
                                 updates, vm.name),
                     "lower update_rate or task_size, or raise speed"};
    }
    room = std::min(room, spare / std::max(0.0, offered_load(scenario, vm, node) - updates));
  }
  if (!is_too_much(1 / room, false)) {
    return std::nullopt;
  }
  const double clients = count_clients(scenario, vm);
  return Problem{
      vm.where,
      fmt::format(
          "the scheduler \"{}\" has {:.0f} client{}, and its limit is {:.7g}{}, so it has no steady state",
          vm.name, clients, clients == 1 ? "" : "s", clients * room, at_least ? " or less" : ""),
      "use fewer clients or requests, more or faster nodes, or another structure"};
}

}  // namespace

bool is_bounded(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  return vm.waiting_room || keeps_failing(scenario, vm, copy);
}

double load_of(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  return std::max(total_load(scenario, vm, copy),
                  traits_of(vm.discipline).head_of_line ? heaviest_class(scenario, vm, copy).second : 0);
}

double highest_load(const Scenario& scenario, const Vm& vm) {
  const auto copy = busiest_copy(scenario, vm);
  return copy ? load_of(scenario, vm, *copy) : 0;
}

std::optional<Problem> find_overload(const Scenario& scenario, const Vm& vm, bool periodic, bool at_least) {
  if (vm.tier) {
    return find_tier_overload(scenario, vm, at_least);
  }
  const auto copy = busiest_copy(scenario, vm);
  if (!copy || !is_too_much(load_of(scenario, vm, *copy), periodic)) {
    return std::nullopt;
  }
  const char* more = at_least ? " or more" : "";
  if (const double load = total_load(scenario, vm, *copy); is_too_much(load, periodic)) {
    return Problem{
        vm.where,
        fmt::format("{} has load {:.4g}{}{}, so it has no steady state", describe(scenario, vm, *copy), load,
                    more, vm.balancing ? "" : " and no waiting_room"),
        vm.balancing
            ? "give it less work or more speed"
            : "bring the load below 1 with more cores, copies or speed, or set a finite waiting_room"};
  }
  const auto [job_class, load] = heaviest_class(scenario, vm, *copy);
  return Problem{vm.where,
                 fmt::format("{} has no steady state: {} gives a class at most one core, and \"{}\" puts "
                             "load {:.4g}{} on it",
                             describe(scenario, vm, *copy), traits_of(vm.discipline).name,
                             scenario.sources[vm.classes[job_class]].name, load, more),
                 R"(add copies or speed, use discipline = "ps", or set a finite waiting_room)"};
}

std::optional<Problem> find_forced_overload(const Scenario& scenario, std::size_t balancer) {
  const Vm& front = scenario.vms[balancer];
  if (!front.balancing || front.balancing->sample_size() <= 1) {
    return std::nullopt;
  }
  const Balancing& balancing = *front.balancing;
  struct Room {
    double share;  ///< of the balancer's jobs that it can take
    double weight;
  };
  const std::vector<TargetLoad> loads = target_loads(scenario, balancer);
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
    if (forced > 0 && forced >= (1 - load_rounding) * slowest.share) {
      return Problem{front.where,
                     fmt::format("the balancer \"{}\" samples only its {} slowest targets for {:.3g}% "
                                 "of the jobs, and they can "
                                 "serve {:.3g}%, so it has no steady state",
                                 front.name, count, 100 * forced, 100 * slowest.share),
                     balancing.rule == Rule::locality ? "let inputs move, or raise replicas"
                                                      : R"(set weights = "capacity", or raise d)"};
    }
  }
  return std::nullopt;
}

}  // namespace queuegrid
