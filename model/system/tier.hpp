#pragma once

// A tier of scheduling nodes. See docs/models/schedulers.md.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "model/base/errors.hpp"
#include "model/system/platform.hpp"

namespace queuegrid {

enum class Structure : std::uint8_t { centralized, full_table, partial_table, hierarchical };
enum class Topology : std::uint8_t { ring, complete, chordal };

struct Tier {
  Structure structure = Structure::centralized;
  Topology topology = Topology::complete;  ///< of a partial table
  std::size_t nodes = 1;
  std::vector<std::size_t> fanout;  ///< of a tree: the children of a node, from the leaves' parents up
  double virtual_servers = 1;
  double update_rate = 0;  ///< per second, of one virtual server
  double task_size = 1;    ///< flops for each table entry
  double update_size = 0;  ///< whole bytes
  std::optional<Reference> update_host;
  std::size_t update_origin = no_host;  ///< where the updates come from, once placed
};

/// Nodes with the same table and traffic: all of a flat tier, or one level of a tree.
struct TierLevel {
  std::size_t first_node = 0;
  std::size_t nodes = 1;
  double table = 1;        ///< entries at each node
  double visits = 1;       ///< of a request, to all these nodes together
  double update_rate = 0;  ///< per second, at each node
};

/// Of a tree.
[[nodiscard]] std::size_t count_leaves(const Tier& tier);

/// From the level at which requests enter.
[[nodiscard]] std::vector<TierLevel> levels_of(const Tier& tier);

/// The links of a partial table, which look alike from every node. Nodes are counted on from a given one.
class TierGraph {
 public:
  explicit TierGraph(const Tier& tier);

  /// The neighbours on a shortest way to the node `ahead`, which is not 0.
  [[nodiscard]] const std::vector<std::size_t>& steps_to(std::size_t ahead) const { return steps_[ahead]; }

  /// How often a request takes the step to each node, on average.
  [[nodiscard]] std::vector<double> step_counts() const;

 private:
  std::vector<std::vector<std::size_t>> steps_;
  std::vector<std::size_t> by_distance_;
};

}  // namespace queuegrid
