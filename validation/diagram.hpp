#pragma once

#include "model/scenario.hpp"
#include "validation/outcome.hpp"

namespace queuegrid {

/// Of a completed scenario.
[[nodiscard]] Diagram diagram_of(const Scenario& scenario);

}  // namespace queuegrid
