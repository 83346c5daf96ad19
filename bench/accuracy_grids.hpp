#pragma once

#include <string>
#include <vector>

#include "model/metrics.hpp"

namespace queuegrid {

/// Systems on which to measure approximations, and which of their metrics to look at.
struct Grid {
  std::string name;
  Scope scope = Scope::vm;
  std::vector<Quantity> quantities;
  std::vector<std::string> scenarios;  ///< TOML
  bool on_simgrid = false;
};

[[nodiscard]] std::vector<Grid> accuracy_grids();

}  // namespace queuegrid
