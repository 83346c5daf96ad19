#include "analytic/numerics/banded_chain.hpp"

#include <cmath>
#include <numeric>

namespace queuegrid {

std::optional<std::vector<double>> stationary_logarithms(std::vector<Spread> rows) {
  std::size_t farthest_up = 0;
  std::size_t farthest_down = 0;
  for (std::size_t state = 0; state < rows.size(); ++state) {
    farthest_up = std::max(farthest_up, rows[state].end() - std::min(rows[state].end(), state + 1));
    farthest_down = std::max(farthest_down, state - std::min(state, rows[state].first));
  }
  if (static_cast<double>(rows.size() * (farthest_up + 1)) * static_cast<double>(farthest_down) >
      most_band_operations) {
    return std::nullopt;
  }
  const auto into = [&](std::size_t from, std::size_t to) {
    return to >= rows[from].first && to < rows[from].end() ? rows[from].at(to) : 0.0;
  };
  std::vector<double> falls(rows.size());
  std::size_t lowest = rows.size() - 1;  // a state that never falls makes those below it transient
  for (; lowest > 0 && rows[lowest].first < lowest; --lowest) {
    Spread down = rows[lowest];
    down.weights.resize(lowest - down.first);
    falls[lowest] = std::accumulate(down.weights.begin(), down.weights.end(), 0.0);
    for (std::size_t from = lowest - std::min(lowest, farthest_up); from < lowest; ++from) {
      if (const double up = into(from, lowest); up > 0) {
        rows[from].add(down, 0, up / falls[lowest]);
      }
    }
  }
  std::vector<double> logarithms(rows.size(), -HUGE_VAL);
  logarithms[lowest] = 0;
  for (std::size_t state = lowest + 1; state < rows.size(); ++state) {
    const std::size_t start = state - std::min(state, farthest_up);
    double reference = -1e300;
    for (std::size_t from = start; from < state; ++from) {
      reference = std::max(reference, logarithms[from]);
    }
    double inflow = 0;
    for (std::size_t from = start; from < state; ++from) {
      inflow += std::exp(logarithms[from] - reference) * into(from, state);
    }
    logarithms[state] = reference + std::log(inflow / falls[state]);
  }
  return logarithms;
}

}  // namespace queuegrid
