#pragma once

// The families of scenarios on which the accuracy benchmark measures the errors of approximations.

#include <string>
#include <vector>

#include "model/system/metrics.hpp"

namespace queuegrid {

/// Systems on which to measure approximations, and which of their metrics to look at.
struct Grid {
  std::string name;
  Scope scope = Scope::vm;
  std::vector<Quantity> quantities;
  std::vector<std::string> scenarios;  ///< TOML
  bool on_simgrid = false;
  bool by_range = false;  ///< approximations inside and outside their range are counted apart
};

[[nodiscard]] std::vector<Grid> accuracy_grids();

/// Many systems each, drawn at random.
[[nodiscard]] std::vector<Grid> range_grids();

}  // namespace queuegrid
