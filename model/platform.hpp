#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "model/channel.hpp"
#include "model/errors.hpp"

namespace queuegrid {

struct Host {
  std::string name;
  double speed = 0;  ///< flop/s of each core
  std::size_t cores = 1;
  std::optional<Location> profiled_at;  ///< where it was given a speed or state profile
};

/// How a link's profiles were given in the platform file.
struct LinkProfiles {
  std::optional<Reference> bandwidth_file;
  std::optional<Location> other_at;  ///< a latency or state profile, or one written inline
};

/// A link that some route of the scenario crosses. Each direction of a split-duplex link is one.
struct Link {
  std::string id;                        ///< as declared, without the direction
  double bandwidth = 0;                  ///< bit/s
  bool shared = true;                    ///< otherwise each transfer gets all of it
  std::shared_ptr<const Trace> profile;  ///< replaces the bandwidth; may be null
};

struct Platform {
  std::string file;
  std::string xml;          ///< what stands inside <platform>: checked, and rewritten as SimGrid wants it
  std::vector<Host> hosts;  ///< in name order
  std::map<std::string, LinkProfiles> link_profiles;  ///< by id
  std::map<std::string, Link> links;  ///< by SimGrid's name; filled in once the VMs are placed
  /// The names of the links from one host to another, for the pairs that the scenario needs.
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> routes;
};

}  // namespace queuegrid
