#pragma once

// Replays each half of a trace by itself, to show how little one trace says about the next.

#include "model/system/scenario.hpp"
#include "validation/results/outcome.hpp"

namespace queuegrid {

/// For the completed scenario of `replay`: sets the outcome's `halves`, and says them in a finding. A trace
/// of one row has none.
void add_halves(const Scenario& scenario, Outcome& outcome);

/// The larger half's time over the smaller's, which may be infinite. Nothing unless both have a steady state
/// and one has a delay.
[[nodiscard]] std::optional<double> ratio_of_halves(const Outcome& outcome);

/// A half's time, or "unstable".
[[nodiscard]] std::string half_text(const std::optional<double>& seconds);

}  // namespace queuegrid
