#include "sim/stats/ratio_pool.hpp"

#include <cmath>

namespace queuegrid {

void RatioPool::add(const Record& record) {
  for (const RatioSums& ratio : record.ratios) {
    rows_[ratio.key].push_back({ratio.top, ratio.bottom, static_cast<double>(record.measured)});
  }
}

std::optional<Estimate> RatioPool::estimate(const Metric& metric, const Intervals& intervals) const {
  using enum Quantity;
  const Quantity quantity = metric.quantity;
  const auto bottom = [quantity](const Row& row) {
    if (quantity == energy_per_job) {
      return row.jobs;
    }
    return quantity == energy ? 1 : row.bottom;
  };
  // Of a tier's groups of nodes, the busiest counts.
  std::optional<Estimate> extreme;
  RatioSums::Key key{metric.scope, quantity == energy || quantity == energy_per_job ? power : quantity,
                     metric.element, metric.member};
  for (; rows_.contains(key); ++key.group) {
    const auto own = intervals.ratio(
        rows_.at(key), [](const Row& row) { return row.top; }, bottom);
    if (own &&
        (!extreme || (quantity == max_clients ? own->value < extreme->value : own->value > extreme->value))) {
      extreme = own;
    }
  }
  if (extreme && quantity == prediction_error && extreme->value > 0) {
    const double root = std::sqrt(extreme->value);
    extreme->value = root;
    extreme->half_width = extreme->half_width.value_or(0) / (2 * root);
    extreme->standard_error /= 2 * root;
  }
  return extreme;
}

}  // namespace queuegrid
