#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "validation/report/figures.hpp"
#include "validation/report/key_values.hpp"
#include "validation/report/tables.hpp"

namespace queuegrid {

std::vector<FigureSpec> choose_figures(const Entries& entries) {
  const Section& section = *entries[0].section;
  // Along x goes the key of numbers that has the most values.
  FigureSpec spec;
  std::pair<bool, std::size_t> best{false, 0};
  for (const std::size_t key : varied_keys(section)) {
    Order texts;
    for (const ListedPoint& point : section.points) {
      texts.of(point.values[key]);
    }
    const auto numbers = numbers_of(texts.names(), section.keys[key]);
    if (const std::pair rank{numbers && section.keys[key] != "run.seed", texts.names().size()}; rank > best) {
      best = rank;
      spec.x = section.keys[key];
      const auto [low, high] = numbers ? std::pair(numbers->values.at(texts.names().front()),
                                                   numbers->values.at(texts.names().back()))
                                       : std::pair(0.0, 0.0);
      const double middle = numbers ? numbers->values.at(texts.names()[texts.names().size() / 2]) : 0;
      spec.log = std::string(low > 0 && high > 30 * low && middle < high / 4 ? "x" : "");
    }
  }
  std::vector<FigureSpec> specs;
  for (const std::string& metric :
       spec.x.empty() ? std::vector<std::string>{} : leading_metrics(entries, 3)) {
    double low = never;
    double high = 0;
    for (const Entry& entry : entries) {
      const MetricOutcome* own = entry.outcome.find(metric);
      if (const double value = own != nullptr ? best_value(*own).value_or(0) : 0; value > 0) {
        low = std::min(low, value);
        high = std::max(high, value);
      }
    }
    specs.push_back({fmt::format("{} over {}", metric, spec.x),
                     "curve",
                     spec.x,
                     "",
                     {metric},
                     {},
                     {},
                     "",
                     spec.log + (high > 20 * low ? "y" : "")});
    specs.push_back({fmt::format("Error in {} over {}", metric, spec.x),
                     "error",
                     spec.x,
                     "",
                     {metric},
                     {},
                     {},
                     "",
                     spec.log});
  }
  return specs;
}

}  // namespace queuegrid
