#pragma once

// A fluid buffer that fills at a constant rate and drains at a rate that follows a Markov chain.
//
// This is the backlog of a device that sends over a fading channel. solve_fluid_queue() finds its exact
// steady state from the first-passage matrices of analytic/numerics/fluid_passage.hpp. Amounts are bits, or
// any unit that the rates share. Equation numbers are those of Sun and others; see docs/models/offloading.md.

#include <vector>

#include "analytic/numerics/tail.hpp"
#include "model/system/markov_chain.hpp"

namespace queuegrid {

/// Exact, in steady state.
struct FluidQueueSolution {
  double mean = 0;        ///< of the backlog
  double backlogged = 0;  ///< the probability that there is one
  double decay = 0;       ///< of its tail, per bit; 0 if there never is one
  double output_scv = 0;  ///< of the rate that leaves
  /// For each state: the rate per second at which a backlog ends in it (equation 28); 0 where none can.
  std::vector<double> emptying;
  std::vector<double> backlogged_in;  ///< for each state: the probability of being in it with a backlog
  Tail tail;                          ///< P(backlog > x)
};

/// Whether the solvers can tell the input from 0 beside the chain's rates, which may be up to 1e8 times as
/// large.
[[nodiscard]] bool resolves_input(const ModulatedRate& channel, double input);
/// Throws std::domain_error if they cannot.
void require_resolved_input(const ModulatedRate& channel, double input);

/// Throws std::domain_error unless the chain's mean rate is above `input`, or its every rate at least that,
/// and the input can be resolved.
[[nodiscard]] FluidQueueSolution solve_fluid_queue(const ModulatedRate& channel, double input);

/// The least buffer that the backlog exceeds with at most this probability.
[[nodiscard]] double buffer_size(const FluidQueueSolution& solution, double overflow_probability);

/// The mean backlog of the opposite queue, which fills at the chain's rate and drains at a constant one.
[[nodiscard]] double modulated_input_backlog(const ModulatedRate& input, double capacity);

struct BacklogLaw {
  double mean = 0;
  Tail tail;  ///< may be empty if the mean is 0
};

/// The same with its tail.
[[nodiscard]] BacklogLaw modulated_input_law(const ModulatedRate& input, double capacity);

/// The same mean as `solve_fluid_queue`, by the paper's eigenvectors (equations 4 to 11). It serves as a
/// check, and needs every rate to differ from `input`.
[[nodiscard]] double spectral_mean_backlog(const ModulatedRate& channel, double input);

}  // namespace queuegrid
