#include "traces/fit.hpp"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

namespace queuegrid {
namespace {

/// The best split of sorted values into runs, by dynamic programming. The best start of the last run never
/// moves left as its end moves right, so each count of runs takes n log n steps.
class Clustering {
 public:
  explicit Clustering(const Trace& trace) {
    std::vector<TraceRow> rows = trace.rows;
    std::ranges::sort(rows, {}, &TraceRow::rate);
    const double centre = mean_rate(trace);
    for (const TraceRow& row : rows) {
      if (values_.empty() || values_.back() != row.rate) {
        values_.push_back(row.rate);
        sums_.push_back(sums_.back());
      }
      const double offset = row.rate - centre;
      sums_.back().weight += row.duration;
      sums_.back().first += row.duration * offset;
      sums_.back().second += row.duration * offset * offset;
    }
  }

  /// The least value of each cluster, ascending.
  [[nodiscard]] std::vector<double> lower_edges(std::size_t clusters) const {
    const std::size_t count = values_.size();
    clusters = std::min(clusters, count);
    std::vector<double> costs(count + 1, std::numeric_limits<double>::infinity());
    costs[0] = 0;
    std::vector<std::vector<std::uint32_t>> starts;
    for (std::size_t used = 0; used < clusters; ++used) {
      costs = add_run(costs, used, starts.emplace_back(count + 1));
    }
    std::vector<double> edges(clusters);
    for (std::size_t end = count; clusters-- > 0;) {
      end = starts[clusters][end];
      edges[clusters] = values_[end];
    }
    return edges;
  }

 private:
  struct Sums {
    double weight = 0;
    double first = 0;
    double second = 0;
  };

  [[nodiscard]] double squared_error(std::size_t start, std::size_t end) const {
    const double first = sums_[end].first - sums_[start].first;
    const double weight = sums_[end].weight - sums_[start].weight;
    return sums_[end].second - sums_[start].second - (weight > 0 ? first * first / weight : 0);
  }

  /// From the least cost of each prefix in `used` runs, that in one more, and where its last run starts.
  std::vector<double> add_run(const std::vector<double>& costs, std::size_t used,
                              std::vector<std::uint32_t>& starts) const {
    struct Range {
      std::size_t first_end, last_end, first_start, last_start;
    };
    std::vector<double> next(costs.size(), std::numeric_limits<double>::infinity());
    for (std::vector<Range> open{{used + 1, values_.size(), used, values_.size() - 1}}; !open.empty();) {
      const Range range = open.back();
      open.pop_back();
      const std::size_t end = (range.first_end + range.last_end) / 2;
      for (std::size_t start = range.first_start; start <= std::min(range.last_start, end - 1); ++start) {
        if (const double cost = costs[start] + squared_error(start, end); cost < next[end]) {
          next[end] = cost;
          starts[end] = start;
        }
      }
      if (range.first_end < end) {
        open.push_back({range.first_end, end - 1, range.first_start, starts[end]});
      }
      if (end < range.last_end) {
        open.push_back({end + 1, range.last_end, starts[end], range.last_start});
      }
    }
    return next;
  }

  std::vector<double> values_;      ///< distinct and ascending
  std::vector<Sums> sums_{Sums{}};  ///< over the values before each index
};

}  // namespace

std::vector<double> cluster_rates(const Trace& trace, std::size_t levels) {
  return Clustering(trace).lower_edges(levels);
}

ModulatedRate fit_chain(const Trace& trace, std::size_t states) {
  const std::vector<double> edges = cluster_rates(trace, states);
  std::vector<std::size_t> levels(trace.rows.size());
  std::ranges::transform(trace.rows, levels.begin(), [&](const TraceRow& row) {
    return static_cast<std::size_t>(std::ranges::upper_bound(edges, row.rate) - edges.begin()) - 1;
  });
  return chain_through(trace, levels);
}

ModulatedRate chain_through(const Trace& trace, const std::vector<std::size_t>& states) {
  const std::size_t count = std::ranges::max(states) + 1;
  std::vector<double> least(count, std::numeric_limits<double>::infinity());
  for (std::size_t index = 0; index < states.size(); ++index) {
    least[states[index]] = std::min(least[states[index]], trace.rows[index].rate);
  }
  std::vector<double> seconds(count);
  std::vector<double> rates(count);
  Generator generator(count, std::vector<double>(count));
  std::size_t previous = states.back();
  for (std::size_t index = 0; index < states.size(); ++index) {
    const TraceRow& row = trace.rows[index];
    const std::size_t state = states[index];
    seconds[state] += row.duration;
    rates[state] += row.duration * (row.rate - least[state]);  // so a cluster of one value keeps it exactly
    generator[previous][state] += 1;
    generator[previous][previous] -= 1;
    previous = state;
  }
  for (std::size_t state = 0; state < count; ++state) {
    rates[state] = least[state] + rates[state] / seconds[state];
    for (double& jumps : generator[state]) {
      jumps /= seconds[state];
    }
  }
  return modulate(std::move(rates), std::move(generator));
}

}  // namespace queuegrid
