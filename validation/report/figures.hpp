#pragma once

// Makes the report's figures from results.
//
// A campaign's figures follow its [[figure]] tables, or are chosen from the keys that vary. A single outcome
// gets a diagram of its system and plots of its own. All are plain data, which figure.hpp draws.

#include <vector>

#include "validation/report/figure.hpp"
#include "validation/report/result_set.hpp"

namespace queuegrid {

// Of a section's points. A figure without plots has nothing to show.

[[nodiscard]] Figure figure_from(const FigureSpec& spec, const Entries& entries);

/// For a campaign that asks for none.
[[nodiscard]] std::vector<FigureSpec> choose_figures(const Entries& entries);

// Of one outcome.

[[nodiscard]] Figure diagram_figure(const Outcome& outcome);

/// Its errors, its distributions, a replayed trace over time, and the sizes that were tried.
[[nodiscard]] std::vector<Figure> outcome_figures(const Entry& entry);

/// Of many replayed traces: the fitted chain's and the paper's answers over the trace's own.
[[nodiscard]] Figure fit_figure(const Entries& entries, const std::string& metric);

// For both kinds.

/// Such as "app.response_time (ms)".
[[nodiscard]] std::string with_unit(const std::string& name, const std::string& suffix);

/// The half-width of the check's relative error, from that of the simulation.
[[nodiscard]] double error_half_width(const MetricOutcome& metric, const Check& check);

}  // namespace queuegrid
