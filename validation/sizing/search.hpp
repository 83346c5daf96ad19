#pragma once

// Searches for the least size of a resource that is enough.
//
// It knows nothing of queues: the caller's function says how each size fits. In sizing that function is
// Trials::by_formula() or Trials::by_simulation().

#include <cstdint>
#include <functional>
#include <optional>

#include "validation/sizing/resource.hpp"

namespace queuegrid {

enum class Fit : std::uint8_t {
  too_small,
  enough,
  useless,     ///< too small, and more has stopped helping
  impossible,  ///< too large for the scenario, such as for its hosts
};

struct SearchPlan {
  double start = 1;
  bool close = false;       ///< the answer is expected near the start
  double tolerance = 1e-8;  ///< of a continuous size, relative
};

/// The least size that is enough, if all larger ones are too. It tries ever longer steps, and then bisects.
[[nodiscard]] std::optional<double> search_least(const Resource& resource, const SearchPlan& plan,
                                                 const std::function<Fit(double)>& fit);

/// A size below `ceiling` that is enough though larger ones may not be. It tries evenly spaced sizes from the
/// smallest up, all of them if there are at most `tries`, and narrows down the first that is enough.
[[nodiscard]] std::optional<double> search_below(Resource resource, double ceiling, double tries,
                                                 double tolerance, const std::function<Fit(double)>& fit);

}  // namespace queuegrid
