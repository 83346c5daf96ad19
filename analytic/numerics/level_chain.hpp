#pragma once

// The stationary law of a large, sparse Markov chain whose states are arranged in levels.
//
// The method is BiCGSTAB on the balance equations. Its preconditioner evens out neighbouring states with
// Gauss-Seidel sweeps, and moves probability between far levels on the birth-death chain of the levels.
// analytic/formulas/gps_chain.hpp uses it for up to millions of states.

#include <Eigen/SparseCore>
#include <optional>
#include <vector>

namespace queuegrid {

/// A large Markov chain in which every transition goes one level up or down. State 0 is alone on level 0.
struct LevelChain {
  using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

  Matrix inflows;            ///< the rate from the column's state into the row's
  Eigen::VectorXd outflows;  ///< the total rate out of each state
  std::vector<int> levels;
};

/// Nothing if the solver has not converged after some tens of seconds' work.
[[nodiscard]] std::optional<Eigen::VectorXd> stationary_law(LevelChain chain);

}  // namespace queuegrid
