#pragma once

// What the `size` command varies, and what it aims for.
//
// find_resource() turns a key such as "app.cores" into a Resource, with the range of sizes to search.
// parse_goal() turns a target such as "web.response_time_p99<=1s" into a Goal.

#include <cstdint>
#include <string>

#include "model/system/metrics.hpp"
#include "validation/sizing/size.hpp"

namespace queuegrid {

struct Resource {
  enum class Kind : std::uint8_t { cores, count, waiting_room, nodes, speed, capacity };

  Kind kind = Kind::cores;
  std::string key;
  std::size_t element = 0;  ///< index of the VM, or of the instance
  double least = 1;
  double most = 1;
  double step = 1;  ///< between its values; 0 if it is continuous
  double start = 1;

  [[nodiscard]] Override set_to(double size) const;
  [[nodiscard]] std::string_view unit() const;

  /// For people. A continuous size is rounded up, so that the text still meets the targets.
  [[nodiscard]] std::string text(double size) const;
};

/// `scenario` is as read.
[[nodiscard]] Resource find_resource(const Scenario& scenario, const SizeRequest& request);

struct Goal {
  std::string text;
  std::string metric;
  Quantity quantity = Quantity::response_time;
  bool upper = true;    ///< the metric must stay below the bound
  bool strict = false;  ///< the bound itself does not meet it
  double bound = 0;
  double level = 0;  ///< of a percentile, such as 0.99

  /// By how much a value misses it; negative if it is met.
  [[nodiscard]] double excess(double value) const { return upper ? value - bound : bound - value; }
  /// A value meant to equal the bound can come out this far from it.
  [[nodiscard]] double rounding() const { return 1e-12 * bound; }
};

[[nodiscard]] Goal parse_goal(const Reference& target);

/// Whether more of the resource helps. Otherwise the goal can only rule out the least size that meets the
/// others.
[[nodiscard]] bool improves(const Resource& resource, const Goal& goal);

}  // namespace queuegrid
