#pragma once

// The stationary law of a Markov chain on the whole numbers that only takes short steps.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace queuegrid {

/// Transition probabilities below this are dropped, which keeps the matrix banded.
inline constexpr double negligible_mass = 1e-20;
// What such a chain may cost.
inline constexpr double most_band_operations = 2e9;
inline constexpr std::size_t most_band_entries = 20'000'000;

/// Weights on the whole numbers from `first` on.
struct Spread {
  std::size_t first = 0;
  std::vector<double> weights;

  [[nodiscard]] std::size_t end() const { return first + weights.size(); }
  [[nodiscard]] double at(std::size_t value) const { return weights[value - first]; }

  /// Makes room for the values from `low` up to but not including `high`.
  void cover(std::size_t low, std::size_t high) {
    if (weights.empty()) {
      first = low;
    } else if (low < first) {
      weights.insert(weights.begin(), first - low, 0.0);
      first = low;
    }
    weights.resize(std::max(end(), high) - first);
  }

  void add(const Spread& other, std::size_t shift, double factor) {
    cover(other.first + shift, other.end() + shift);
    const std::size_t offset = other.first + shift - first;
    for (std::size_t i = 0; i < other.weights.size(); ++i) {
      weights[offset + i] += factor * other.weights[i];
    }
  }

  void prune() {
    const auto matters = [](double weight) { return weight >= negligible_mass; };
    weights.erase(std::find_if(weights.rbegin(), weights.rend(), matters).base(), weights.end());
    const auto start = std::ranges::find_if(weights, matters);
    first += start - weights.begin();
    weights.erase(weights.begin(), start);
  }
};

/// The logarithms of stationary weights, from each state's law of the next, by the Grassmann-Taksar-Heyman
/// elimination, which never subtracts. Nothing if that would cost too much.
[[nodiscard]] std::optional<std::vector<double>> stationary_logarithms(std::vector<Spread> rows);

}  // namespace queuegrid
