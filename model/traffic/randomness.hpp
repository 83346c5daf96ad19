#pragma once

// Where chance enters a placed scenario.
//
// Most results hold only because something is random: a queue at a load of exactly 1 grows, and a balancer
// spreads every class evenly. Periodic sources break both. A replayed input without chance needs just one
// run.

#include <cstdint>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// How regular the work that reaches a queue is.
enum class Rhythm : std::uint8_t {
  clockwork,  ///< periodic, so that it never gets more than a fixed amount ahead of its mean rate
  intricate,  ///< from periodic sources, but by way of losses, links, shared hosts or a balancer's choices
  random,
};

/// By VM.
[[nodiscard]] std::vector<Rhythm> find_rhythms(const Scenario& scenario);

/// Whether the channel follows a Markov chain with several rates.
[[nodiscard]] bool is_random(const Channel& channel);

/// Whether the source's gaps are so nearly equal that it keeps its phase for many jobs.
[[nodiscard]] bool is_periodic(const Source& source);

/// Whether periodic sources can fall in step with the balancer's turns or choices, so that alike targets get
/// different jobs for good.
[[nodiscard]] bool can_fall_in_step(const Scenario& scenario, const Vm& balancer);

/// Whether a scenario with a job list draws any random number that matters.
[[nodiscard]] bool job_replay_is_random(const Scenario& scenario);

/// The same for a fluid that runs once.
[[nodiscard]] bool fluid_replay_is_random(const Scenario& scenario);

}  // namespace queuegrid
