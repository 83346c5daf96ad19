#pragma once

// The platform's hosts and links during one replication: which are up, how fast they are, and what they have
// done.

#include <cstdint>
#include <map>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/hardware/machine.hpp"
#include "sim/measure/record.hpp"
#include "sim/random/rate_process.hpp"

namespace queuegrid {

/// The state of the platform's hosts and links in one replication, and what they have done.
class Hardware {
 public:
  enum class Kind : std::uint8_t { speed, host_state, bandwidth, link_state };

  struct Profile {
    Kind kind;
    std::size_t index;  ///< of the host or link
    RateProcess process;
  };

  Hardware(const Scenario& scenario, std::uint64_t replication);

  /// Null for a host on which nothing computes.
  [[nodiscard]] Machine* machine(std::size_t host);

  [[nodiscard]] const std::vector<Profile>& profiles() const { return profiles_; }

  /// When a profile's next change takes effect.
  [[nodiscard]] double next_change(std::size_t profile) const;
  void advance(std::size_t profile, double now);

  /// True for `no_host`.
  [[nodiscard]] bool is_up(std::size_t host) const { return host == no_host || hosts_up_[host]; }

  /// The first link of the route that is down; null if there is none.
  [[nodiscard]] const Link* broken_link(const Route& route) const;

  void begin_transfer(const Route& route);
  void end_transfer(const Route& route, double bytes_delivered);

  /// Seconds that a transfer would take if the route stayed as it is now.
  [[nodiscard]] double transfer_time(const Route& route, double bytes) const;

  /// Appends the totals since time 0.
  void read(double now, std::vector<RatioSums>& ratios);

 private:
  struct LinkState {
    const Link* link = nullptr;
    const RateProcess* profile = nullptr;  ///< of its bandwidth
    bool up = true;
    double transfers = 0;
    double bits = 0;  ///< delivered
    /// What `offered` was when it last failed or returned, and how much of that fell while it was up.
    double offered_then = 0;
    double possible_then = 0;

    /// The integral of its bandwidth since time 0, in bits.
    [[nodiscard]] double offered(double now) const {
      return profile != nullptr ? profile->integral(now) : link->bandwidth * now;
    }
    /// The same over the times when it was up.
    [[nodiscard]] double possible(double now) const {
      return possible_then + (up ? offered(now) - offered_then : 0);
    }
  };

  void apply(const Profile& profile, double now);

  const Scenario& scenario_;
  std::map<std::size_t, Machine> machines_;  ///< by host
  std::vector<bool> hosts_up_;
  std::vector<LinkState> links_;
  std::vector<Profile> profiles_;
};

}  // namespace queuegrid
