#pragma once

// Judges each prediction against the simulation: it agrees, differs, is inconclusive or is contradicted.
//
// The verdict depends on the tolerance and on the simulated value's confidence interval. Only an exact
// formula can be contradicted, and Bonferroni's correction keeps that from happening by chance among many
// checks. docs/results.md defines the verdicts.

#include <map>
#include <vector>

#include "validation/results/outcome.hpp"

namespace queuegrid {

/// How far the truth may lie from a value. A rough interval is widened three times before it decides
/// anything.
[[nodiscard]] double reach_of(const Estimate& estimate);

/// Gives every prediction that has a simulated value its relative error and verdict. Takes all outcomes of a
/// command at once, since the bar for `contradicted` rises with the number of exact predictions checked.
void compare(std::vector<Outcome>& outcomes);

// The same in two passes, for more outcomes than fit in memory.

[[nodiscard]] std::size_t count_exact_checks(const Outcome& outcome);

class Judge {
 public:
  /// With the sum of those counts over the whole command.
  explicit Judge(std::size_t exact_checks);

  void compare(Outcome& outcome);

  /// How many standard errors an exact value may be off, by Bonferroni's correction.
  double errors(double degrees_of_freedom);

 private:
  double tail_;
  std::map<double, double> errors_;
};

}  // namespace queuegrid
