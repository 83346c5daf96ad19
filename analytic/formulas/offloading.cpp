#include "analytic/formulas/offloading.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/numerics/domain.hpp"
#include "analytic/numerics/fluid_passage.hpp"

namespace queuegrid {
namespace {

/// Sets the diagonal, and keeps the states that the chain returns to.
ModulatedRate close_chain(const std::vector<double>& rates, const Generator& flows) {
  const std::vector<std::size_t> kept = recurrent_states(flows);
  std::vector<double> kept_rates(kept.size());
  Generator generator(kept.size(), std::vector<double>(kept.size()));
  for (std::size_t from = 0; from < kept.size(); ++from) {
    kept_rates[from] = rates[kept[from]];
    for (std::size_t to = 0; to < kept.size(); ++to) {
      const double flow = to == from ? 0 : flows[kept[from]][kept[to]];
      generator[from][to] += flow;
      generator[from][from] -= flow;
    }
  }
  return modulate(std::move(kept_rates), std::move(generator));
}

}  // namespace

ModulatedRate offloaded_chain(const ModulatedRate& channel, double input) {
  const FluidQueueSolution queue = solve_fluid_queue(channel, input);
  if (queue.backlogged == 0) {
    return modulate({input}, {{0}});
  }
  const std::size_t states = channel.rates.size();
  std::vector<double> rates = channel.rates;
  rates.resize(2 * states, input);
  Generator flows(2 * states, std::vector<double>(2 * states));
  for (std::size_t from = 0; from < states; ++from) {
    for (std::size_t to = 0; to < states; ++to) {
      flows[from][to] = channel.generator[from][to];
      flows[states + from][channel.rates[to] < input ? to : states + to] = channel.generator[from][to];
    }
    flows[from][states + from] = queue.emptying[from];
  }
  return close_chain(rates, flows);
}

ModulatedRate superpose(const ModulatedRate& first, const ModulatedRate& second) {
  const std::size_t inner = second.rates.size();
  std::vector<double> rates(first.rates.size() * inner);
  Generator flows(rates.size(), std::vector<double>(rates.size()));
  for (std::size_t state = 0; state < rates.size(); ++state) {
    const std::size_t one = state / inner;
    const std::size_t other = state % inner;
    rates[state] = first.rates[one] + second.rates[other];
    for (std::size_t to = 0; to < first.rates.size(); ++to) {
      flows[state][to * inner + other] += first.generator[one][to];
    }
    for (std::size_t to = 0; to < inner; ++to) {
      flows[state][one * inner + to] += second.generator[other][to];
    }
  }
  return close_chain(rates, flows);
}

KernelRow offloaded_kernel(const ModulatedRate& channel, double input, std::size_t state, double time) {
  require_load_below_one(input / channel.mean_rate);
  const double excess = channel.rates.at(state) - input;
  require_finite_positive("the state's rate less the input", excess);
  require_not_negative("time", std::min(time, 1.0));
  const Passage passage = first_passage(reversed(channel), shortfall(channel, input), 0);
  require_finite_positive("the number of slow states", static_cast<double>(passage.rising.size()));
  // The backlog brought into the state has the tail entry exp(L x) 1: equation 19 without its eigenvectors.
  const auto own = static_cast<Eigen::Index>(state);
  Eigen::RowVectorXd network =
      stationary_row(channel).cwiseProduct(to_matrix(channel.generator).col(own).transpose());
  network[own] = 0;
  Eigen::RowVectorXd entry = network * passage.reach;
  entry /= entry.sum();
  Eigen::MatrixXd stay = excess * passage.ladder;
  stay.diagonal().array() += channel.generator[state][state];

  Eigen::RowVectorXd spent = entry * inverse_of(-stay);
  KernelRow row{.mean_stay = spent.sum()};
  if (std::isfinite(time)) {
    spent -= (spent * exponential_of(stay * time)).eval();
  }
  row.emptied = -excess * (spent * passage.ladder).sum();
  for (std::size_t to = 0; to < channel.rates.size(); ++to) {
    row.jumped.push_back(to == state ? 0 : channel.generator[state][to] * spent.sum());
  }
  return row;
}

FluidQueueSolution solve_gilbert_elliott(const GilbertElliott& channel, double input) {
  const auto [rate, alpha, beta] = channel;
  require_finite_positive("recovers", alpha);
  require_finite_positive("fails", beta);
  require_finite_positive("input", input);
  require_finite_positive("rate", rate);
  require_load_below_one(input * (alpha + beta) / (alpha * rate));
  const double off = beta / (alpha + beta);
  const double decay = alpha / input - beta / (rate - input);
  const double backlogged = off * rate / (rate - input);
  return {.mean = backlogged / decay,
          .backlogged = backlogged,
          .decay = decay,
          .output_scv = off * rate / input,
          .emptying = {0, decay * (rate - input)},
          .backlogged_in = {off, backlogged - off},
          .tail = [=](double level) { return backlogged * std::exp(-decay * level); }};
}

double gilbert_elliott_published_backlog(const GilbertElliott& channel, double input, double capacity) {
  const double backlogged = solve_gilbert_elliott(channel, input).backlogged;
  require_load_below_one(input / capacity);
  return backlogged * input * input * std::max(0.0, 1 - capacity / channel.rate) /
         (channel.recovers * (capacity - input));
}

}  // namespace queuegrid
