#pragma once

// What SimGrid simulates on: the scenario's platform, and extra hosts and links for what has none there.
//
// load_world() builds it once in a worker process. The actors then look up their hosts and links by the
// scenario's indices. They also set bandwidths and start transfers through this header, which works round
// SimGrid's handling of bandwidths that change.

#include <simgrid/forward.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "model/system/scenario.hpp"
#include "sim/random/rate_process.hpp"

namespace queuegrid {

/// Starts this process's SimGrid engine with the scenario's world. A process that forks afterwards gives each
/// child a fresh copy, which saves loading a large platform for every replication.
void load_world(const Scenario& scenario);

/// By their indices in the scenario's platform.
[[nodiscard]] simgrid::s4u::Host* platform_host(std::size_t host);
[[nodiscard]] simgrid::s4u::Link* platform_link(std::size_t link);

/// Gives the host a speed profile with these factors. Call it before the run.
void play_speeds(simgrid::s4u::Host& host, RateProcess factors);

/// On the ideal platform each lane has a host of its own, since many Execs on one host are slow.
[[nodiscard]] simgrid::s4u::Host* ideal_host(std::size_t lane);
/// Does one flop for each bit.
[[nodiscard]] simgrid::s4u::Host* instance_host(std::size_t instance);

/// A channel is one link, from each of its senders to its receiver.
[[nodiscard]] simgrid::s4u::Link* channel_link(std::size_t channel);
[[nodiscard]] simgrid::s4u::Host* channel_sender(std::size_t channel);
[[nodiscard]] simgrid::s4u::Host* channel_receiver(std::size_t channel);
/// A device reaches its channel over a link of its own, which holds it to the fluid that it has.
[[nodiscard]] simgrid::s4u::Host* device_host(std::size_t device);
[[nodiscard]] simgrid::s4u::Link* device_link(std::size_t device);

/// Bit/s that stand for no limit.
inline constexpr double boundless = 1e100;

/// SimGrid ignores a bandwidth of 0, or aborts, so an outage gets one too small to move a bit.
void set_rate(simgrid::s4u::Link& link, double bits_per_second);

/// SimGrid caps a transfer for good at the bandwidths that it starts with. So the `varying` links of its
/// route are boundless for that moment. Call it inside a kernel request, where no time passes and no actor
/// runs.
[[nodiscard]] simgrid::s4u::CommPtr start_transfer(simgrid::s4u::Host* from, simgrid::s4u::Host* to,
                                                   double bytes,
                                                   const std::vector<simgrid::s4u::Link*>& varying);

/// The same over a route of the platform, between its hosts of these indices.
[[nodiscard]] simgrid::s4u::CommPtr start_crossing(std::size_t from, std::size_t to, double bytes,
                                                   const Route& route);

}  // namespace queuegrid
