#pragma once

// Checks that a formula's arguments are in its domain, and the note on a formula that is too costly.

#include <string>
#include <string_view>

namespace queuegrid {

// Checks of a formula's arguments. Each throws std::domain_error, also for NaN.

void require_finite_positive(std::string_view name, double value);
void require_not_negative(std::string_view name, double value);
void require_load_below_one(double load);

/// The note on a formula that is skipped.
[[nodiscard]] std::string too_costly(std::string_view method, std::string_view element);

}  // namespace queuegrid
