#pragma once

#include <vector>

#include "validation/outcome.hpp"

namespace queuegrid {

/// Gives every prediction that has a simulated value its relative error and verdict. Takes all outcomes of a
/// command at once, since the bar for `contradicted` rises with the number of exact predictions checked.
void compare(std::vector<Outcome>& outcomes);

}  // namespace queuegrid
