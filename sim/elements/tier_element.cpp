#include "sim/elements/tier_element.hpp"

#include <map>
#include <numeric>
#include <tuple>

#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

StreamId id_of(const Scenario& scenario, std::size_t vm, std::uint64_t replication, const char* part) {
  return {scenario.run.seed, replication, scenario.vms[vm].name + part};
}

}  // namespace

TierRun::TierRun(const Scenario& scenario, std::size_t vm, const Tier& tier, std::uint64_t replication)
    : scenario_(scenario),
      vm_(vm),
      tier_(tier),
      levels_(levels_of(tier)),
      targets_(draw_choices(levels_[0].nodes, id_of(scenario, vm, replication, ".targets"))),
      steps_(draw_shares(id_of(scenario, vm, replication, ".steps"))),
      update_gaps_(draw_values({.mean = 1 / (tier.virtual_servers * tier.update_rate)},
                               id_of(scenario, vm, replication, ".updates"))),
      update_owners_(draw_choices(levels_[0].nodes, id_of(scenario, vm, replication, ".updates.owners"))),
      update_works_(draw_values({.mean = tier.task_size / reference_speed},
                                id_of(scenario, vm, replication, ".updates.work"))),
      meter_(service_range(scenario, scenario.vms[vm]).shortest, scenario.run.time_bounds) {
  if (tier.structure == Structure::partial_table) {
    graph_.emplace(tier);
  }
  if (tier.update_rate > 0 && !scenario.vms[vm].classes.empty()) {
    next_update_ = update_gaps_.next();
  }
}

TierPassage TierRun::begin() {
  return {.target = static_cast<std::size_t>(targets_.next())};
}

std::optional<std::size_t> TierRun::next(std::size_t node, const TierPassage& passage) {
  if (graph_ && node != passage.target) {
    const std::vector<std::size_t>& steps =
        graph_->steps_to((passage.target + tier_.nodes - node) % tier_.nodes);
    return (node + steps[steps.size() > 1 ? index_at(steps_.next(), steps.size()) : 0]) % tier_.nodes;
  }
  // A request in a tree has been served once at each level so far.
  const auto level = static_cast<std::size_t>(passage.visits) - 1;
  if (tier_.structure != Structure::hierarchical) {
    return std::nullopt;
  }
  const std::size_t place = node - levels_[level].first_node;
  if (place == passage.target / (levels_[0].nodes / levels_[level].nodes)) {
    return std::nullopt;
  }
  return levels_[level + 1].first_node + place / tier_.fanout[level];
}

void TierRun::count(Job job, const TierPassage& passage, double now) {
  job.born = passage.entered;
  meter_.count(job, now, false);
  visits_ += passage.visits;
  counted_ += 1;
}

const std::vector<std::size_t>& TierRun::take_update() {
  next_update_ += update_gaps_.next();
  if (tier_.structure == Structure::full_table) {
    updated_.resize(tier_.nodes);
    std::iota(updated_.begin(), updated_.end(), 0);
    return updated_;
  }
  const auto owner = static_cast<std::size_t>(update_owners_.next());
  updated_.clear();
  for (const TierLevel& level : levels_) {
    updated_.push_back(level.first_node + owner / (levels_[0].nodes / level.nodes));
  }
  return updated_;
}

void TierRun::read(Nodes& nodes, double now, std::vector<RatioSums>& ratios) const {
  // The busiest of many equal nodes would only be the luckiest, so equal nodes are measured together.
  struct Group {
    double nodes = 0;
    double up = 0;        ///< on average, and weighed by the pace under a speed profile
    double requests = 0;  ///< busy seconds, or under a speed profile seconds of work, like the next
    double updates = 0;
    double stalled = 0;  ///< busy seconds beyond those
  };
  const Vm& vm = scenario_.vms[vm_];
  std::map<std::tuple<std::size_t, double, std::size_t>, Group> groups;
  for (const TierLevel& level : levels_) {
    for (std::size_t copy = level.first_node; copy < level.first_node + level.nodes; ++copy) {
      const CopyPlacement& seat = vm.seats[copy];
      const Host* host = host_at(scenario_, seat.host);
      const bool ordinary = host == nullptr || (is_dedicated(*host) && !host->state_profile);
      Group& group = groups[{level.first_node, seat.speed, ordinary ? no_host : seat.host}];
      Meter* meters = nodes[nodes.first_of(vm_) + copy].meters;
      group.nodes += 1;
      // A job keeps a stopped core busy however small it is, so there busy time does not grow with the
      // clients.
      const bool by_work = host != nullptr && host->speed_profile && host->cores_wanted <= host->cores;
      group.up += (host != nullptr ? availability(host->state_profile) : 1) * (by_work ? seat.mean_pace : 1);
      for (std::size_t job_class = 0; job_class <= vm.classes.size(); ++job_class) {
        const double busy = meters[job_class].busy_seconds(now);
        const double counted = by_work ? meters[job_class].served_seconds(now) : busy;
        (job_class < vm.classes.size() ? group.requests : group.updates) += counted;
        group.stalled += busy - counted;
      }
    }
  }
  const double clients = count_clients(scenario_, vm);
  std::size_t member = 0;
  for (const auto& [key, group] : groups) {
    ratios.push_back({{Scope::tier, Quantity::utilization, vm_, member},
                      group.requests + group.updates + group.stalled,
                      group.nodes * now});
    ratios.push_back({{Scope::tier, Quantity::max_clients, vm_, member++},
                      clients * (group.up * now - group.updates),
                      group.requests});
  }
}

void TierRun::add_to(Record& record) {
  meter_.add_to(record);
  record.ratios.push_back({{Scope::tier, Quantity::visits, vm_}, visits_, counted_});
}

}  // namespace queuegrid
