// How often the 95% intervals of the default stopping rule hold the truth.
// Usage: bench_coverage [SEEDS [PRECISION...]], by default 400 seeds at 10% and 2%.

#include <fmt/core.h>

#include "bench/coverage_study.hpp"
#include "bench/harness.hpp"

namespace queuegrid {
namespace {

int run(const std::vector<std::string>& words) {
  const std::size_t seeds = words.empty() ? 400 : std::stoul(words[0]);
  std::vector<double> precisions{0.1, 0.02};
  if (words.size() > 1) {
    precisions.clear();
    for (std::size_t index = 1; index < words.size(); ++index) {
      precisions.push_back(parse_value(words[index], Dimension::share).value_or(0.1));
    }
  }
  Scoreboard board;
  Coverage total;
  for (const double precision : precisions) {
    for (const CoverageCase& wanted : coverage_cases()) {
      // No seed is used twice, so that the cases are independent.
      const Coverage coverage = measure_coverage(wanted, precision, total.runs + 1, seeds);
      const auto runs = static_cast<double>(coverage.runs);
      board.at_least(fmt::format("coverage at {:g}%: {}", 100 * precision, wanted.name), coverage.percent(),
                     91,
                     fmt::format("{:.3g} million jobs a run, mean error {:+.2f}%, {} contradicted",
                                 coverage.jobs / runs / 1e6, 100 * coverage.relative_error / runs,
                                 coverage.contradicted));
      total += coverage;
    }
  }
  board.at_least("coverage over the study", total.percent(), 93, fmt::format("{} runs", total.runs));
  board.at_most("coverage over the study", total.percent(), 98.5);
  board.at_most("runs with an exact formula contradicted, %",
                100 * static_cast<double>(total.contradicted) / static_cast<double>(total.runs), 0.1);
  return board.exit_status();
}

}  // namespace
}  // namespace queuegrid

int main(int count, char** words) {
  return queuegrid::guarded([&] { return queuegrid::run({words + 1, words + count}); });
}
