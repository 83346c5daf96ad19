#pragma once

// Judges a campaign's [[conclusion]] tables: statements such as "this metric rises along that key".

#include "validation/report/findings.hpp"

namespace queuegrid {

/// Whether the points bear it out, with the numbers that decide.
[[nodiscard]] Finding judge_conclusion(const ConclusionSpec& conclusion, const Entries& entries);

}  // namespace queuegrid
