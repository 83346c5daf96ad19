// The errors of the approximations against simulation, over grids of systems.
// With arguments, only the grids whose names contain one of them. --each lists every error with its system.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <map>

#include "analytic/network/predict.hpp"
#include "bench/accuracy_grids.hpp"
#include "bench/harness.hpp"
#include "sim/experiment/simulate.hpp"

namespace queuegrid {
namespace {

/// Absolute relative errors, by quantity and method.
using Errors = std::map<std::pair<std::string, std::string>, std::vector<double>>;

/// A grid that lists a percentile with a parameter wants the 95th and 99th too. Those of a VM's response time
/// are taken at its source, which makes them end to end.
bool is_wanted(const Grid& grid, const Metric& metric) {
  const auto lists = [&](Quantity quantity) { return std::ranges::count(grid.quantities, quantity) > 0; };
  const auto percentile = percentile_of(metric.measure());
  if (!percentile) {
    return metric.scope == grid.scope && lists(metric.quantity);
  }
  const bool end_to_end = grid.scope == Scope::vm && percentile->of == Quantity::response_time;
  return metric.scope == (end_to_end ? Scope::source : grid.scope) && percentile->level >= 0.9 &&
         lists(percentile_at(percentile->of, 90).quantity);
}

void add_errors(const Grid& grid, const std::string& text, bool lists_each, Errors& errors) {
  Scenario scenario = scenario_from(text);
  scenario.run.precision = grid.by_range ? 0.02 : 0.01;
  scenario.run.max_jobs = grid.on_simgrid ? 150'000 : grid.by_range ? 500'000 : 5'000'000;
  if (std::ranges::any_of(grid.quantities, has_parameter)) {
    scenario.run.percentiles = {90, 99.9};
    scenario.run.named = {"app.workload_p90", "app.workload_p99", "app.workload_p99_9"};
  }
  const std::vector<Metric> metrics = list_metrics(scenario);
  const Estimates estimates =
      simulate(scenario, metrics, {.engine = grid.on_simgrid ? Engine::simgrid : Engine::direct});
  const Predictions predictions = predict(scenario, metrics);
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const Metric& metric = metrics[index];
    const Estimate simulated = estimates.metrics[index].value_or(Estimate{});
    const bool wanted = is_wanted(grid, metric);
    // A point counts if it was simulated to 10%, and is not a loss rarer than one in a thousand.
    if (!wanted || simulated.half_width >= 0.1 * simulated.value ||
        simulated.value < (metric.quantity == Quantity::blocking ? 1e-3 : 1e-30)) {
      continue;
    }
    for (const Prediction& prediction : predictions.metrics[index]) {
      if (prediction.kind == Kind::exact || (grid.by_range && prediction.kind == Kind::published)) {
        continue;
      }
      const double error = prediction.value.value_or(never) / simulated.value - 1;
      const std::string method = prediction.method + (grid.by_range && prediction.outside_range ? " ?" : "");
      errors[{name_of(metric.measure()), method}].push_back(std::abs(error));
      if (lists_each) {
        std::string line = text;
        std::ranges::replace(line, '\n', ' ');
        std::cerr << fmt::format("{:+.3f}\t{}\t{}\t{}\t{}\n", error, grid.name, metric.name, method, line);
      }
    }
  }
}

int run(std::vector<std::string> wanted) {
  const bool lists_each = std::erase(wanted, "--each") > 0;
  std::vector<Grid> grids = accuracy_grids();
  std::ranges::copy(range_grids(), std::back_inserter(grids));
  for (const Grid& grid : grids) {
    if (!wanted.empty() && std::ranges::none_of(wanted, [&](const std::string& word) {
          return grid.name.find(word) != std::string::npos;
        })) {
      continue;
    }
    Errors errors;
    for (const std::string& text : grid.scenarios) {
      add_errors(grid, text, lists_each, errors);
    }
    std::cout << fmt::format("{} ({} systems)\n", grid.name, grid.scenarios.size());
    for (auto& [key, sizes] : errors) {
      std::ranges::sort(sizes);
      std::cout << fmt::format(
                       "  {:<19} {:<22} median {:5.1f}%  9 in 10 {:6.1f}%  worst {:6.1f}%  over {} values\n",
                       key.first, key.second, 100 * sizes[sizes.size() / 2],
                       100 * sizes[sizes.size() * 9 / 10], 100 * sizes.back(), sizes.size())
                << std::flush;
    }
  }
  return 0;
}

}  // namespace
}  // namespace queuegrid

int main(int count, char** words) {
  return queuegrid::guarded([&] { return queuegrid::run({words + 1, words + count}); });
}
