#pragma once

// Chooses the metrics that are shown without --all.

#include "model/system/scenario.hpp"
#include "validation/results/outcome.hpp"

namespace queuegrid {

/// Marks the metrics that the default table shows. It leaves out what is trivial or repeats another row.
void choose_main_metrics(const Scenario& scenario, Outcome& outcome);

}  // namespace queuegrid
