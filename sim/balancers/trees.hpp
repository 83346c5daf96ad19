#pragma once

// Trees over the targets of a balancer, which find the least or draw by weight in logarithmic time.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Picks an entry in proportion to weights that change.
class SumTree {
 public:
  explicit SumTree(std::size_t entries) : leaves_(std::bit_ceil(entries)), sums_(2 * leaves_) {}

  [[nodiscard]] double total() const { return sums_[1]; }

  void set(std::size_t entry, double weight) {
    std::size_t node = leaves_ + entry;
    if (sums_[node] == weight) {
      return;
    }
    for (sums_[node] = weight; node > 1; node /= 2) {
      sums_[node / 2] = sums_[node] + sums_[node ^ 1U];
    }
  }

  /// `share` is from 0 up to 1, and the total above 0.
  [[nodiscard]] std::size_t pick(double share) const {
    double left = share * total();
    std::size_t node = 1;
    while (node < leaves_) {
      node *= 2;
      const bool second = left >= sums_[node] && sums_[node + 1] > 0;
      left -= second ? sums_[node] : 0;
      node += static_cast<std::size_t>(second);
    }
    return node - leaves_;
  }

 private:
  std::size_t leaves_;
  std::vector<double> sums_;
};

/// Picks among the entries with the least key, each equally likely.
class LeastTree {
 public:
  explicit LeastTree(std::size_t entries) : leaves_(std::bit_ceil(entries)), nodes_(2 * leaves_) {}

  /// `never` leaves the entry out.
  void set(std::size_t entry, double key) {
    std::size_t node = leaves_ + entry;
    for (nodes_[node] = {key, 1}; node > 1; node /= 2) {
      const Least& one = nodes_[node];
      const Least& other = nodes_[node ^ 1U];
      const double least = std::min(one.key, other.key);
      nodes_[node / 2] = {least, one.count_at(least) + other.count_at(least)};
    }
  }

  /// `share` is from 0 up to 1, and some entry is in.
  [[nodiscard]] std::size_t pick(double share) const {
    double left = share * nodes_[1].count;
    std::size_t node = 1;
    while (node < leaves_) {
      node *= 2;
      if (const double first = nodes_[node].count_at(nodes_[1].key); left >= first) {
        left -= first;
        ++node;
      }
    }
    return node - leaves_;
  }

 private:
  struct Least {
    double key = never;
    double count = 0;

    [[nodiscard]] double count_at(double least) const { return key == least ? count : 0; }
  };

  std::size_t leaves_;
  std::vector<Least> nodes_;
};

}  // namespace queuegrid
