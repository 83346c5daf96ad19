#pragma once

// The second of two fluid queues in a row: a cloud instance fed by what a device gets over its channel.
//
// The first queue's output is no Markov chain, so fluid_queue.hpp does not solve the second. tandem_backlog()
// expands two unknown Laplace transforms in orthogonal rational functions and finds them by collocation.
// effective_capacity() asks the reverse: how much capacity a target delay needs. Equation numbers are those
// of Sun and others; see docs/models/offloading.md.

#include <cstdint>
#include <optional>

#include "model/system/markov_chain.hpp"

namespace queuegrid {

/// A sized capacity is at least this multiple of its input. Nearer to it the solvers lose their digits.
inline constexpr double least_headroom = 1.001;

struct TandemBacklog {
  double mean = 0;
  /// To about 1e-6 or better. Rounding takes that away if the capacity is within 0.5% of the input, or the
  /// channel's load above 0.9999.
  bool precise = true;
};

/// The exact mean backlog of a server of constant `capacity`, fed by what a device with constant `input` gets
/// over the channel. Nothing if that would take more than a few seconds, as from about 50 states.
[[nodiscard]] std::optional<TandemBacklog> tandem_backlog(const ModulatedRate& channel, double input,
                                                          double capacity);

enum class Method : std::uint8_t { exact, published };

/// Equation 36: the least capacity at which the mean response time is at most `target` seconds, by the exact
/// backlog or by Proposition 1's. Nothing if the exact one is too costly.
[[nodiscard]] std::optional<double> effective_capacity(const ModulatedRate& channel, double input,
                                                       double target, Method method);

}  // namespace queuegrid
