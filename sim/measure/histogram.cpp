#include "sim/measure/histogram.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>

namespace queuegrid {

// The irrational factor keeps round values, such as a deterministic service time, off the edges of bins.
Histogram::Histogram(double scale, unsigned bits, const std::vector<double>& bounds)
    : factor_(std::numbers::egamma / scale), shift_(52 - bits) {
  for (const double bound : bounds) {
    marks_.push_back({bound});
  }
}

void Histogram::cover(std::size_t low, std::size_t high) {
  if (bins_.empty()) {
    first_ = low;
  }
  const std::size_t first = std::min(first_, low);
  size_ = std::max(first_ + size_, high) - first;
  bins_.insert(bins_.begin(), first_ - first, Bin{});
  bins_.resize(size_);
  first_ = first;
}

void Histogram::add(std::span<const double> values) {
  for (Mark& mark : marks_) {
    mark.within +=
        static_cast<double>(std::ranges::count_if(values, [&](double value) { return value <= mark.bound; }));
  }
  // All bins are found before any is changed, and zeros are passed over without a branch.
  std::array<double, largest_batch> positive;
  std::array<std::size_t, largest_batch> keys;
  std::size_t count = 0;
  for (const double value : values) {
    positive[count] = value;
    count += static_cast<std::size_t>(value > 0);
  }
  zeros_ += static_cast<double>(values.size() - count);
  std::size_t low = std::numeric_limits<std::size_t>::max();
  std::size_t high = 0;
  for (std::size_t index = 0; index < count; ++index) {
    keys[index] = std::bit_cast<std::uint64_t>(std::max(positive[index] * factor_, smallest)) >> shift_;
    low = std::min(low, keys[index]);
    high = std::max(high, keys[index] + 1);
  }
  if (count > 0 && (low < first_ || high > first_ + size_)) {
    cover(low, high);
  }
  Bin* const bins = bins_.data();
  const std::size_t first = first_;
  for (std::size_t index = 0; index < count; ++index) {
    bins[keys[index] - first].merge({1, positive[index], positive[index]});
  }
}

void Histogram::merge(const Histogram& other) {
  zeros_ += other.zeros_;
  marks_.resize(std::max(marks_.size(), other.marks_.size()));
  for (std::size_t index = 0; index < other.marks_.size(); ++index) {
    marks_[index] = {other.marks_[index].bound, marks_[index].within + other.marks_[index].within};
  }
  if (other.bins_.empty()) {
    return;
  }
  factor_ = other.factor_;
  shift_ = other.shift_;
  cover(other.first_, other.first_ + other.size_);
  for (std::size_t index = 0; index < other.size_; ++index) {
    bins_[other.first_ - first_ + index].merge(other.bins_[index]);
  }
}

double Histogram::width(std::size_t index) const {
  const auto edge = [this](std::uint64_t key) { return std::bit_cast<double>(key << shift_) / factor_; };
  return edge(first_ + index + 1) - edge(first_ + index);
}

void PooledHistogram::add(const Histogram& replication) {
  const std::size_t old_first = total_.first_key();
  total_.merge(replication);
  if (!spreads_.empty()) {
    // For the earlier replications, all positive values lie above the new low bins.
    const Spread lowest = spreads_.front();
    spreads_.insert(spreads_.begin(), old_first - total_.first_key(), lowest);
  }
  spreads_.resize(total_.bins().size());

  double count = replication.zeros();
  for (const Bin& bin : replication.bins()) {
    count += bin.count;
  }
  double tail = 0;
  for (std::size_t index = spreads_.size(); index-- > 0;) {
    const std::size_t own = total_.first_key() + index - replication.first_key();
    tail += own < replication.bins().size() ? replication.bins()[own].count : 0;
    spreads_[index].tail_squares += tail * tail;
    spreads_[index].products += tail * count;
  }
  shares_.resize(total_.marks().size());
  for (std::size_t index = 0; index < replication.marks().size(); ++index) {
    shares_[index].push_back({replication.marks()[index].within, count});
  }
  count_ += count;
  count_squares_ += count * count;
}

double PooledHistogram::square_sum(std::size_t index, double tail) const {
  if (index >= spreads_.size()) {
    return 0;
  }
  const double share = tail / count_;
  return std::max(0.0, spreads_[index].tail_squares - 2 * share * spreads_[index].products +
                           share * share * count_squares_);
}

PooledHistogram::Reading PooledHistogram::quantile(double level) const {
  const double rank = std::clamp(std::ceil(level * count_ * (1 - 1e-15)), 1.0, count_);
  double below = total_.zeros();
  if (rank <= below) {
    return {.square_sum = square_sum(0, count_ - below)};
  }
  const std::vector<Bin>& bins = total_.bins();
  std::size_t index = 0;
  for (; below + bins[index].count < rank; ++index) {
    below += bins[index].count;
  }
  const Bin& bin = bins[index];
  Reading reading{.square_sum = std::max(square_sum(index, count_ - below),
                                         square_sum(index + 1, count_ - below - bin.count))};
  if (rank == below + 1 || rank == below + bin.count) {
    reading.value = rank == below + 1 ? bin.least : bin.most;
    return reading;
  }
  // What the neighbours would hold at this bin's width. The more they differ, the less even it is inside.
  const auto like = [&](std::size_t other) {
    return other < bins.size() ? bins[other].count * total_.width(index) / total_.width(other) : 0.0;
  };
  const double before = like(index - 1);
  const double after = like(index + 1);
  const double unevenness = std::max(std::abs(bin.count - before), std::abs(bin.count - after)) / bin.count;
  reading.span = bin.most - bin.least;
  reading.error = reading.span * std::min(1.0, unevenness);
  // A crowded lowest bin is an atom at its least value: the jobs of fixed work that did not wait.
  const bool in_atom = before == 0 && bin.count > 4 * after && after > 0 && rank <= below + bin.count - after;
  reading.value = bin.least + (in_atom ? 0 : reading.span * (rank - below - 1) / (bin.count - 1));
  return reading;
}

}  // namespace queuegrid
