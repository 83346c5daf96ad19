#include "analytic/formulas/fluid_queue.hpp"

#include <algorithm>
#include <stdexcept>

#include "analytic/numerics/domain.hpp"
#include "analytic/numerics/fluid_passage.hpp"
#include "analytic/numerics/matrix_tail.hpp"

namespace queuegrid {
namespace {

/// Looking back in time, the backlog is the highest that the net input ever gets.
double mean_height(const ModulatedRate& chain, const Passage& passage) {
  return (stationary_row(chain) * passage.reach * inverse_of(-passage.ladder)).sum();
}

Tail height_tail(const ModulatedRate& chain, const Passage& passage) {
  return [tail = matrix_tail(stationary_row(chain) * passage.reach, passage.ladder,
                             Eigen::VectorXd::Ones(passage.ladder.rows()))](double level) {
    require_not_negative("level", level);
    return tail(level);
  };
}

}  // namespace

bool resolves_input(const ModulatedRate& channel, double input) {
  return std::ranges::max(channel.rates) <= 1e8 * input || std::ranges::min(channel.rates) >= input;
}

void require_resolved_input(const ModulatedRate& channel, double input) {
  if (!resolves_input(channel, input)) {
    throw std::domain_error("a rate of the channel is more than 1e8 times the input");
  }
}

FluidQueueSolution solve_fluid_queue(const ModulatedRate& channel, double input) {
  require_finite_positive("input", input);
  require_resolved_input(channel, input);
  const std::size_t states = channel.rates.size();
  FluidQueueSolution solution{.emptying = std::vector<double>(states),
                              .backlogged_in = std::vector<double>(states),
                              .tail = [](double /*level*/) { return 0.0; }};
  if (std::ranges::min(channel.rates) < input) {
    require_load_below_one(input / channel.mean_rate);
  }
  const Passage passage = first_passage(reversed(channel), shortfall(channel, input), 0);
  if (passage.rising.empty()) {
    return solution;
  }
  const Eigen::VectorXd busy = passage.reach.rowwise().sum();
  const Eigen::VectorXd density_at_zero = -(passage.reach * passage.ladder).rowwise().sum();
  for (Eigen::Index state = 0; state < busy.size(); ++state) {
    const double excess = channel.rates[state] - input;
    solution.backlogged += solution.backlogged_in[state] = channel.stationary[state] * busy[state];
    solution.output_scv += solution.backlogged_in[state] * (excess / input) * (excess / input);
    solution.emptying[state] =
        excess > 0 && busy[state] > 0 ? excess * density_at_zero[state] / busy[state] : 0;
  }
  solution.mean = mean_height(channel, passage);
  solution.decay = slowest_decay(passage.ladder);
  solution.tail = height_tail(channel, passage);
  return solution;
}

double buffer_size(const FluidQueueSolution& solution, double overflow_probability) {
  require_finite_positive("overflow_probability", overflow_probability);
  return solution.decay > 0 ? tail_inverse(solution.tail, overflow_probability, 1 / solution.decay) : 0;
}

BacklogLaw modulated_input_law(const ModulatedRate& input, double capacity) {
  require_finite_positive("capacity", capacity);
  if (std::ranges::max(input.rates) <= capacity) {
    return {};
  }
  require_load_below_one(input.mean_rate / capacity);
  const Passage passage = first_passage(reversed(input), -shortfall(input, capacity), 0);
  return passage.rising.empty() ? BacklogLaw{}
                                : BacklogLaw{mean_height(input, passage), height_tail(input, passage)};
}

double modulated_input_backlog(const ModulatedRate& input, double capacity) {
  return modulated_input_law(input, capacity).mean;
}

}  // namespace queuegrid
