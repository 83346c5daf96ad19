#pragma once

// Whether a predicted or simulated value meets a goal, and how surely.
//
// A percentile can sit on an atom, such as the time of all jobs that did not wait, and no interval round it
// would ever clear a bound at that very time. So a simulated percentile is judged by the share of jobs within
// the bound instead.

#include <optional>

#include "model/system/results.hpp"
#include "validation/sizing/resource.hpp"

namespace queuegrid {

/// What is known of one goal's metric at one size.
struct Evidence {
  Estimate estimate;
  std::optional<Estimate> share;  ///< of the jobs that take at most the goal's `time_bound`
  bool simulated = false;
  /// It lies on the bound, but only because the run saw nothing that would have moved it.
  bool may_be_luck = false;
};

/// For RunSettings::time_bounds: just above or below the goal's bound, so that rounding decides nothing.
[[nodiscard]] double time_bound(const Goal& goal);

/// Whether all of its interval is on the safe side.
[[nodiscard]] bool meets(const Evidence& evidence, const Goal& goal);

/// By how many reaches of its interval it misses the goal; negative if it meets it.
[[nodiscard]] double distance_from(const Evidence& evidence, const Goal& goal);

/// Whether its interval is within that share of its value.
[[nodiscard]] bool is_tight(const Evidence& evidence, const Goal& goal, double precision);

/// What a simulation of the scenario says of the goal, whose metric has that index and whose time bound that
/// place.
[[nodiscard]] Evidence read_evidence(const Scenario& scenario, const Estimates& estimates, const Goal& goal,
                                     std::size_t metric, std::size_t place);

}  // namespace queuegrid
