#include "traces/queue_fit.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "traces/fit.hpp"

namespace queuegrid {
namespace {

constexpr std::size_t slow_levels = 2;  // of the rates below the input
constexpr std::size_t fast_levels = 3;
constexpr std::size_t backlog_levels = 3;

/// Sorts a feature of the rows into levels. It is rounded first, which keeps a long trace cheap.
class Levels {
 public:
  /// The feature lies from `low` to `high`.
  Levels(double low, double high) : low_(low), step_(high > low ? (high - low) / (bins - 1) : 1) {}

  void add(double feature, double seconds) { seconds_[static_cast<std::size_t>(bin_of(feature))] += seconds; }

  void cluster(std::size_t levels) {
    Trace histogram;
    for (std::size_t bin = 0; bin < bins; ++bin) {
      if (seconds_[bin] > 0) {
        histogram.rows.push_back({seconds_[bin], static_cast<double>(bin)});
      }
    }
    edges_ = histogram.rows.empty() ? std::vector<double>{} : cluster_rates(histogram, levels);
  }

  [[nodiscard]] std::ptrdiff_t of(double feature) const {
    return std::ranges::upper_bound(edges_, bin_of(feature)) - edges_.begin();
  }

 private:
  static constexpr std::size_t bins = 4096;

  [[nodiscard]] double bin_of(double feature) const {
    return std::clamp(std::round((feature - low_) / step_), 0.0, bins - 1.0);
  }

  double low_;
  double step_;
  std::vector<double> seconds_ = std::vector<double>(bins);
  std::vector<double> edges_;
};

struct VirtualQueue {
  std::vector<double> roots;  ///< by row: the square root of the backlog in its middle
  double mean = 0;
};

/// A queue that keeps up is periodic from its second pass on.
VirtualQueue run_virtual_queue(const Trace& loop, double input) {
  VirtualQueue queue{.roots = std::vector<double>(loop.rows.size())};
  if (mean_rate(loop) <= input) {
    return queue;
  }
  double backlog = 0;
  double area = 0;
  for (int pass = 0; pass < 2; ++pass) {
    area = 0;
    for (std::size_t index = 0; index < loop.rows.size(); ++index) {
      const auto [duration, rate] = loop.rows[index];
      const double growth = input - rate;
      const double busy = growth < 0 ? std::min(duration, backlog / -growth) : duration;
      queue.roots[index] = std::sqrt(std::max(0.0, backlog + growth * duration / 2));
      area += busy * (backlog + growth * busy / 2);
      backlog = std::max(0.0, backlog + growth * duration);
    }
  }
  queue.mean = area / duration_of(loop);
  return queue;
}

}  // namespace

QueueFit fit_queue(const Trace& trace, double input) {
  Trace loop{.rows = {trace.rows.begin() + static_cast<std::ptrdiff_t>(trace.loop_from.value_or(0)),
                      trace.rows.end()}};
  if (mean_rate(loop) == 0) {
    loop.rows = trace.rows;
  }
  const VirtualQueue queue = run_virtual_queue(loop, input);
  // The offset keeps an outage near the slowest rates, which fill the queue about as fast.
  const auto feature = [input](double rate) { return std::log(rate / input + 0.1); };
  Levels slow(feature(0), feature(input));
  Levels fast(feature(input), feature(std::ranges::max(loop.rows, {}, &TraceRow::rate).rate));
  Levels backlogs(0, std::ranges::max(queue.roots));
  for (std::size_t index = 0; index < loop.rows.size(); ++index) {
    const auto [duration, rate] = loop.rows[index];
    (rate < input ? slow : fast).add(feature(rate), duration);
    backlogs.add(queue.roots[index], duration);
  }
  slow.cluster(slow_levels);
  fast.cluster(fast_levels);
  backlogs.cluster(backlog_levels);

  std::map<std::tuple<bool, std::ptrdiff_t, std::ptrdiff_t>, std::size_t> numbers;
  const auto levels_of = [&](std::size_t index) {
    const double rate = loop.rows[index].rate;
    return std::tuple(rate >= input, (rate < input ? slow : fast).of(feature(rate)),
                      backlogs.of(queue.roots[index]));
  };
  for (std::size_t index = 0; index < loop.rows.size(); ++index) {
    numbers.try_emplace(levels_of(index));
  }
  for (std::size_t next = 0; auto& [levels, number] : numbers) {
    number = next++;
  }
  std::vector<std::size_t> states(loop.rows.size());
  for (std::size_t index = 0; index < states.size(); ++index) {
    states[index] = numbers.at(levels_of(index));
  }
  return {chain_through(loop, states), queue.mean};
}

}  // namespace queuegrid
