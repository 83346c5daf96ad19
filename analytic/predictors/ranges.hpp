#pragma once

// The systems on which each approximation's error was measured.
//
// Outside them a formula can be wrong many times over, so its prediction is marked and its note says what is
// outside. `scripts/bench accuracy range` measures the errors inside; docs/models/ranges.md has them.

#include <string>
#include <string_view>

#include "analytic/predictors/predictor.hpp"

namespace queuegrid {

/// Marks a prediction as outside its range for that reason, a clause. Does nothing if that is empty.
void mark_outside_range(Prediction& prediction, const std::string& reason);

// Each of these returns such a clause, or nothing if all is in range.

/// For a source's gaps, wherever its jobs go.
[[nodiscard]] std::string check_gaps(const Source& source);

/// For a law of work at the VM of that name.
[[nodiscard]] std::string check_work(const Law& work, const std::string& vm);

/// For the load, size and laws of work of a queue that the method solved. A method that is exact elsewhere
/// has the range of `two-moment`.
[[nodiscard]] std::string check_queue(std::string_view method, const Queue& queue);

/// For an approximate distribution: whether the measure is one of its percentiles that were measured.
[[nodiscard]] std::string check_percentile(const Measure& measure);

/// For a quantity that can be tiny, such as a wait or a loss, whose relative error then has no bound.
[[nodiscard]] std::string check_size(const Measure& measure, const Queue& queue, const Answer& answer);

}  // namespace queuegrid
