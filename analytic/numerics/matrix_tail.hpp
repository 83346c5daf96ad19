#pragma once

// Tails of the form v exp(M x) w, as those of phase-type times are.

#include <Eigen/Core>

#include "analytic/numerics/tail.hpp"

namespace queuegrid {

/// `start` exp(`generator` x) `end`. No entry of the three but the generator's diagonal may be negative, so
/// nothing cancels and far tails keep their digits.
[[nodiscard]] Tail matrix_tail(Eigen::RowVectorXd start, Eigen::MatrixXd generator, Eigen::VectorXd end);

}  // namespace queuegrid
