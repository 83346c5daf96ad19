#pragma once

// Makes the boxes and arrows that show a scenario's elements in a report.

#include "model/system/scenario.hpp"
#include "validation/results/outcome.hpp"

namespace queuegrid {

/// Of a completed scenario.
[[nodiscard]] Diagram diagram_of(const Scenario& scenario);

}  // namespace queuegrid
