#pragma once

// Makes SimGrid share links as docs/platforms.md says.
//
// SimGrid gives each transfer a share in inverse proportion to its route's latency, but goes wrong in three
// cases. It weighs a route without latency as if it had 1 s; its solver's precision is absolute, so it can
// abort on latencies of nanoseconds; and it divides even a FATPIPE by those weights. load_world() applies the
// plan that is made here to avoid them.

#include <cstdint>
#include <string>
#include <vector>

#include "model/system/platform.hpp"

namespace queuegrid {

struct LinkSharing {
  /// All latencies are multiplied by this power of two, and a setting divides the delays by it again. That
  /// leaves every time as it was, and makes 1 s as good as no latency.
  double stretch = 1;
  /// The FATPIPE links that hold no transfer back themselves. Each transfer is capped when it starts instead.
  std::vector<std::uint32_t> capping_links;
  std::vector<std::string> settings;  ///< SimGrid's, as KEY:VALUE
};

/// Changes nothing unless the platform's routes meet one of the three cases.
[[nodiscard]] LinkSharing plan_link_sharing(const Platform& platform);

/// A platform's `xml` with all coordinates multiplied, since they give a Vivaldi zone its latencies.
[[nodiscard]] std::string stretch_coordinates(const std::string& xml, double stretch);

}  // namespace queuegrid
