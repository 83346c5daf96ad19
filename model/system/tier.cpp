#include "model/system/tier.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace queuegrid {

std::size_t count_leaves(const Tier& tier) {
  return std::accumulate(tier.fanout.begin(), tier.fanout.end(), std::size_t{1}, std::multiplies());
}

std::vector<TierLevel> levels_of(const Tier& tier) {
  const double updates = tier.virtual_servers * tier.update_rate;
  if (tier.structure == Structure::centralized || tier.structure == Structure::full_table) {
    return {{.nodes = tier.nodes, .table = tier.virtual_servers, .update_rate = updates}};
  }
  const auto sharing = [&](std::size_t first, std::size_t nodes, double visits) {
    const auto count = static_cast<double>(nodes);
    return TierLevel{first, nodes, tier.virtual_servers / count, visits, updates / count};
  };
  if (tier.structure == Structure::partial_table) {
    const std::vector<double> steps = TierGraph(tier).step_counts();
    return {sharing(0, tier.nodes, std::accumulate(steps.begin(), steps.end(), 1.0))};
  }
  std::vector<TierLevel> levels{sharing(0, count_leaves(tier), 1)};
  for (const std::size_t children : tier.fanout) {
    // A request goes up unless its target lies below the node that it is at.
    const TierLevel below = levels.back();
    levels.push_back(sharing(below.first_node + below.nodes, below.nodes / children,
                             1 - 1 / static_cast<double>(below.nodes)));
  }
  return levels;
}

TierGraph::TierGraph(const Tier& tier) : steps_(tier.nodes), by_distance_{0} {
  const std::size_t nodes = tier.nodes;
  if (tier.topology == Topology::complete) {
    for (std::size_t ahead = 1; ahead < nodes; ++ahead) {
      steps_[ahead] = {ahead};
      by_distance_.push_back(ahead);
    }
    return;
  }
  std::set<std::size_t> neighbours{1 % nodes, nodes - 1};
  if (tier.topology == Topology::chordal) {
    neighbours.insert(nodes / 2);
  }
  std::vector<std::size_t> distances(nodes, nodes);
  distances[0] = 0;
  for (std::size_t done = 0; done < by_distance_.size(); ++done) {
    const std::size_t near = by_distance_[done];
    for (const std::size_t step : neighbours) {
      const std::size_t far = (near + step) % nodes;
      if (distances[far] == nodes) {
        distances[far] = distances[near] + 1;
        by_distance_.push_back(far);
      }
      if (distances[far] == distances[near] + 1) {
        steps_[far].push_back(step);
      }
    }
  }
}

std::vector<double> TierGraph::step_counts() const {
  const std::size_t nodes = steps_.size();
  std::vector<double> passing(nodes, 1 / static_cast<double>(nodes));  // by how far ahead the target is
  std::vector<double> counts(nodes);
  for (std::size_t place = nodes; place-- > 1;) {
    const std::size_t ahead = by_distance_[place];
    for (const std::size_t step : steps_[ahead]) {
      const double share = passing[ahead] / static_cast<double>(steps_[ahead].size());
      counts[step] += share;
      passing[(ahead + nodes - step) % nodes] += share;
    }
  }
  return counts;
}

}  // namespace queuegrid
