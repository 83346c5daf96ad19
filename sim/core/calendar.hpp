#pragma once

// The calendar: which of many numbered entries, such as lanes or sources, is due first.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// One pending time for each of a set of numbered entries, as a tree of minima. Unlike a heap it has no
/// branch that depends on the times, and it orders entries that are due together by their index.
class Calendar {
 public:
  explicit Calendar(std::size_t entries) : leaves_(std::bit_ceil(entries)), times_(2 * leaves_, never) {}

  [[nodiscard]] double earliest() const { return times_[1]; }
  [[nodiscard]] double time(std::size_t entry) const { return times_[leaves_ + entry]; }

  /// Makes room for that many entries, and keeps their times.
  void grow(std::size_t entries) {
    if (entries > leaves_) {
      Calendar wider(entries);
      for (std::size_t entry = 0; entry < leaves_; ++entry) {
        wider.set(entry, time(entry));
      }
      *this = wider;
    }
  }

  /// `never` clears the entry.
  void set(std::size_t entry, double time) {
    double* times = times_.data();
    for (std::size_t node = leaves_ + entry; node > 1; node /= 2) {
      times[node] = time;
      time = std::min(time, times[node ^ 1U]);
    }
    times[1] = time;
  }

  /// The lowest entry that is due by `limit`. There must be one.
  [[nodiscard]] std::size_t first_due(double limit) const {
    std::size_t node = 1;
    while (node < leaves_) {
      node = 2 * node + static_cast<std::size_t>(times_[2 * node] > limit);
    }
    return node - leaves_;
  }

 private:
  std::size_t leaves_;
  std::vector<double> times_;
};

}  // namespace queuegrid
