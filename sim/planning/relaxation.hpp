#pragma once

// How long the parts of a system take to forget their state, judged from the inputs alone.
//
// The work in a queue is taken as a random walk, which forgets in about variance / drift^2 seconds. Slow
// arrival processes, long services and fading channels have times of their own. run_length.hpp turns these
// times into a warm-up and a run length.

#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Seconds that parts of one VM copy take to forget their state.
struct Relaxation {
  double queue = 0;
  double service = 0;
  double arrivals = 0;
  double filling = 0;   ///< to fill the room once, under overload
  double load = 0;      ///< as a share of its capacity
  double variance = 0;  ///< of the work that arrives in a second
};

/// The slowest of a VM's copies, and how many are as slow, in effect.
struct VmRelaxation {
  Relaxation slowest;
  double copies = 1;
  double rate = 0;  ///< at one copy, at most
};

/// By VM.
[[nodiscard]] std::vector<VmRelaxation> relax_vms(const Scenario& scenario);

/// Seconds in which the chain enters even its rarest state often enough, since that one may decide the
/// result.
[[nodiscard]] double time_to_see_all(const ModulatedRate& chain);

/// Seconds that a queue behind a varying rate takes to forget.
struct Fading {
  double relaxation = 0;
  double period = 0;      ///< of a looped trace
  double to_see_all = 0;  ///< of a chain
  double backlog = 0;     ///< a typical one while it lasts, in bits
};

/// `input` is in bit/s, and `variance` that of the bits that come in a second.
[[nodiscard]] Fading behind_channel(const Channel& channel, double input, double variance);

/// The slowest queue on the way of a source's jobs, and the longest period of the hardware that they meet.
[[nodiscard]] Fading on_the_way(const Scenario& scenario, const Source& source);

}  // namespace queuegrid
