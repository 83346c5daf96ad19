#pragma once

// Measures how often the simulator's 95% intervals hold the true value.
//
// Each case is a scenario with a metric that is known exactly. measure_coverage() runs it with many seeds,
// and counts the intervals that held the truth and the runs that wrongly contradicted an exact formula.

#include <cstddef>
#include <string>
#include <vector>

namespace queuegrid {

/// A metric whose true value is known.
struct CoverageCase {
  std::string name;
  std::string scenario;  ///< TOML, without [run]
  std::string metric;
  double truth = 0;
};

[[nodiscard]] std::vector<CoverageCase> coverage_cases();

struct Coverage {
  std::size_t runs = 0;
  std::size_t covered = 0;       ///< runs whose 95% interval held the truth
  std::size_t contradicted = 0;  ///< runs in which any exact prediction was
  double jobs = 0;               ///< simulated over all runs, warm-up included
  double relative_error = 0;     ///< summed over the runs

  [[nodiscard]] double percent() const {
    return 100.0 * static_cast<double>(covered) / static_cast<double>(runs);
  }
  Coverage& operator+=(const Coverage& other);
};

/// Runs the default stopping rule on the direct engine, once for each of `seeds` seeds from `first_seed`.
[[nodiscard]] Coverage measure_coverage(const CoverageCase& wanted, double precision, std::size_t first_seed,
                                        std::size_t seeds);

}  // namespace queuegrid
