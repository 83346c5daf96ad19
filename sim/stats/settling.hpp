#pragma once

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
