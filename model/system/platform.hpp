#pragma once

// The hardware of a platform file: hosts, links, the routes between them, and their profiles and wattages.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "model/base/errors.hpp"
#include "model/system/channel.hpp"

namespace queuegrid {

/// In place of a host's index: on the ideal platform.
inline constexpr std::size_t no_host = std::numeric_limits<std::size_t>::max();

/// A profile as a platform file gives it: a file's path, or lines written inline.
struct ProfileSource {
  Reference file;  ///< for inline lines, the platform file and their place in it
  std::optional<std::string> lines;
  double period = 0;  ///< of inline lines, in seconds; 0 if they do not repeat
};

/// The profiles of one host or link.
struct ProfileSources {
  std::optional<ProfileSource> rate;  ///< a host's speed or a link's bandwidth
  std::optional<ProfileSource> state;
  std::optional<Location> latency_at;
};

/// In watts. Between `least` and `full` it is linear in the load.
struct Wattage {
  double idle = 0;
  double least = 0;  ///< under the slightest load
  double full = 0;
  double off = 0;
};

/// Reads the `state`th of "idle:least:full, ..." or "idle:full, ...". Nothing if any of them is malformed.
[[nodiscard]] std::optional<Wattage> parse_wattage(std::string_view text, std::size_t state);

struct Host {
  std::string name;
  double speed = 0;  ///< flop/s of each core
  std::size_t cores = 1;
  std::optional<Wattage> wattage;
  ProfileSources given;
  // The rest is filled in where something is placed on it.
  std::size_t cores_wanted = 0;
  std::shared_ptr<const Trace> speed_profile;  ///< factors on the speed; may be null, like the next
  std::shared_ptr<const Trace> state_profile;  ///< 1 while it is up
};

/// Whether the cores placed on the host always run at their full speed while it is up.
[[nodiscard]] inline bool is_dedicated(const Host& host) {
  return host.cores_wanted <= host.cores && !host.speed_profile;
}

/// Of all its cores in the long run, in flop/s.
[[nodiscard]] double mean_capacity(const Host& host);

/// A link that some route of the scenario crosses. Each direction of a split-duplex link is one.
struct Link {
  std::string name;      ///< SimGrid's
  std::string id;        ///< as declared, without the direction
  double bandwidth = 0;  ///< bit/s
  bool shared = true;    ///< otherwise each transfer gets all of it
  std::optional<Wattage> wattage;
  std::shared_ptr<const Trace> profile;        ///< replaces the bandwidth; may be null, like the next
  std::shared_ptr<const Trace> state_profile;  ///< 1 while it is up
  std::optional<std::size_t> channel;          ///< the one that replaces its bandwidth
  std::optional<Location> first_sender;        ///< of jobs or updates; absent if only a fluid crosses it
  double bit_rate = 0;                         ///< of those, on average
  double variance_rate = 0;                    ///< of their bits, per second
};

/// Whether the link has metrics: jobs share a bandwidth that is its own.
[[nodiscard]] inline bool is_metered(const Link& link) {
  return link.first_sender && link.shared && !link.channel;
}

/// In bit/s.
[[nodiscard]] double mean_bandwidth(const Link& link);

/// The long-run share of time that a host or link with this state profile is up.
[[nodiscard]] double availability(const std::shared_ptr<const Trace>& state_profile);

struct Route {
  std::vector<std::uint32_t> links;
  double latency = 0;  ///< seconds
};

struct Platform {
  std::string file;
  std::string xml;          ///< what stands inside <platform>: checked, and rewritten as SimGrid wants it
  std::vector<Host> hosts;  ///< in name order
  std::map<std::string, ProfileSources> link_profiles;  ///< by id
  std::vector<Link> links;                              ///< filled in once the VMs are placed, like the next
  std::unordered_map<std::uint64_t, Route> routes;  ///< by route_key, for the pairs of hosts that need one

  [[nodiscard]] static std::uint64_t route_key(std::size_t from, std::size_t to) {
    return static_cast<std::uint64_t>(from) << 32U | to;
  }
  [[nodiscard]] const Route& route(std::size_t from, std::size_t to) const {
    return routes.at(route_key(from, to));
  }
};

}  // namespace queuegrid
