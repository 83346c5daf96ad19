#pragma once

// What the two halves give for a list of metrics: estimates from the simulation, and predictions from
// formulas.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// How far a simulated interval can be trusted.
enum class Trust : std::uint8_t {
  none,   ///< there is no interval, or the warm-up was too short, so the value may be biased
  rough,  ///< unbiased, but from too few independent observations for the stated coverage
  firm,
};

/// A simulated value. One that was never observed is 0, and its half-width is an upper bound.
struct Estimate {
  double value = 0;
  std::optional<double> half_width;  ///< of the 95% interval; absent for one replay with random parts
  double standard_error = 0;         ///< to build intervals at other levels
  double degrees_of_freedom = 1;
  Trust trust = Trust::firm;
};

/// What a simulation found.
struct Estimates {
  std::vector<std::optional<Estimate>> metrics;         ///< as in list_metrics; absent if no job gave a value
  std::map<std::size_t, std::vector<Estimate>> curves;  ///< by metric, at `curve_levels`
  std::uint64_t jobs = 0;                               ///< measured
  std::uint64_t simulated_jobs = 0;                     ///< warm-up and discarded rounds included
  std::size_t replications = 0;
  std::vector<std::string> notes;
  /// By metric, for percentiles of times: the share of jobs within each of the run's `time_bounds`.
  std::map<std::size_t, std::vector<Estimate>> shares_within;
  std::vector<Doubt> doubts;  ///< those of the scenario that the pilot run could not settle
};

enum class Kind : std::uint8_t { exact, approximation, published };

struct Prediction {
  std::string method;
  Kind kind = Kind::approximation;
  std::optional<double> value;  ///< absent if the formula gives no finite value
  std::string note;             ///< the assumption that this system breaks, if any
  bool misprint =
      false;            ///< not in the default table: a formula as misprinted, or one meant for other systems
  bool of_fit = false;  ///< exact for the chain fitted to a trace that is replayed
  std::vector<double> curve;  ///< of a metric that has one, at `curve_levels`
  bool outside_range =
      false;  ///< an approximation whose error was not measured on such a system; see the note
  bool calls_unstable = false;  ///< it has no value because by this formula the system has no steady state
};

/// What the formulas say.
struct Predictions {
  std::vector<std::vector<Prediction>> metrics;  ///< as in list_metrics
  std::vector<std::string> notes;
};

}  // namespace queuegrid
