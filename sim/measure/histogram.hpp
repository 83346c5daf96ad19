#pragma once

// Histograms of times, from which percentiles and their intervals are read.
//
// Each replication fills its own. The estimator pools them, and keeps enough to tell how much they varied.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

struct Bin {
  double count = 0;
  double least = never;
  double most = 0;

  void merge(const Bin& other) {
    count += other.count;
    least = std::min(least, other.least);
    most = std::max(most, other.most);
  }
};

/// Counts times in bins that split each doubling equally, so its size depends on their range, not their
/// number.
class Histogram {
 public:
  Histogram() = default;
  /// `scale` is a typical value, so that a scenario in other units gets the same bins. A doubling has
  /// 2^`bits` bins. For each of `bounds` it also counts exactly how many values are at most that.
  Histogram(double scale, unsigned bits, const std::vector<double>& bounds = {});

  struct Mark {
    double bound = 0;
    double within = 0;
  };

  static constexpr std::size_t largest_batch = 32;
  /// At most `largest_batch` values.
  void add(std::span<const double> values);

  /// `other` must have the same scale and bits, unless this one is still empty.
  void merge(const Histogram& other);

  [[nodiscard]] double zeros() const { return zeros_; }
  [[nodiscard]] const std::vector<Bin>& bins() const { return bins_; }
  [[nodiscard]] const std::vector<Mark>& marks() const { return marks_; }
  /// Numbers the first bin among all possible ones.
  [[nodiscard]] std::size_t first_key() const { return first_; }
  /// Of `bins()[index]`, in seconds.
  [[nodiscard]] double width(std::size_t index) const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(factor_, shift_, first_, size_, zeros_, bins_, marks_);
  }

 private:
  static constexpr double smallest = 0x1p-24;  ///< relative to the scale; all below it share one bin

  void cover(std::size_t low, std::size_t high);

  double factor_ = 1;
  unsigned shift_ = 0;
  std::size_t first_ = 0;
  std::size_t size_ = 0;
  double zeros_ = 0;
  std::vector<Bin> bins_;
  std::vector<Mark> marks_;
};

/// Histograms of several replications added up, with what it takes to tell how much they varied.
class PooledHistogram {
 public:
  void add(const Histogram& replication);

  [[nodiscard]] double count() const { return count_; }

  struct Reading {
    double value = 0;
    double span = 0;        ///< of the values in its bin: a bound on the error
    double error = 0;       ///< the likely error of interpolating in the bin
    double square_sum = 0;  ///< over replications, of (their count above the value - the expected one)^2
  };

  /// The value of nearest rank for a level from 0 to 1. There must be one.
  [[nodiscard]] Reading quantile(double level) const;

  /// One replication's values within a bound, and all its values.
  struct Share {
    double within = 0;
    double count = 0;
  };

  /// By bound, then by replication.
  [[nodiscard]] const std::vector<std::vector<Share>>& shares() const { return shares_; }

 private:
  /// Sums over replications, for the count t from a bin upwards and the whole count n.
  struct Spread {
    double tail_squares = 0;  ///< t^2
    double products = 0;      ///< t n
  };

  [[nodiscard]] double square_sum(std::size_t index, double tail) const;

  Histogram total_;
  std::vector<Spread> spreads_;  ///< by bin
  std::vector<std::vector<Share>> shares_;
  double count_ = 0;
  double count_squares_ = 0;
};

}  // namespace queuegrid
