#pragma once

// Checks, after a round of replications, whether their warm-up was long enough.
//
// Each replication reports time averages over consecutive segments. A correlation between neighbouring
// segments gives a relaxation time, and a low first segment shows that the empty start still matters.
// run_experiment() compares the warm-up that these call for with the one that was used.

#include <vector>

#include "sim/measure/record.hpp"

namespace queuegrid {

/// Judges from replications of equal length whether their warm-up was long enough.
class SettlingCheck {
 public:
  void add(const Record& record);

  /// The warm-up that the slowest series calls for, as a multiple of one replication's measured length.
  /// `used` is the one that they had, in the same unit.
  [[nodiscard]] double warm_up_needed(double used) const;

 private:
  std::vector<Series> durations_;            ///< by replication, for each segment
  std::vector<std::vector<Series>> levels_;  ///< by series, then likewise
};

}  // namespace queuegrid
