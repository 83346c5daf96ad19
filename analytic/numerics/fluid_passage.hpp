#pragma once

// The first-passage matrices of a Markov-modulated fluid, on which the fluid formulas are built.
//
// A level moves at a drift that depends on the state of a Markov chain. first_passage() finds the state in
// which the level first rises above its start, which is the solution of an algebraic Riccati equation, by the
// doubling algorithm of Wang, Wang and Li. docs/models/offloading.md derives the backlogs from it.

#include <Eigen/Core>
#include <vector>

#include "model/system/markov_chain.hpp"

namespace queuegrid {

[[nodiscard]] Eigen::MatrixXd to_matrix(const Generator& generator);
[[nodiscard]] Eigen::RowVectorXd stationary_row(const ModulatedRate& chain);
/// The generator of the chain run backwards in time.
[[nodiscard]] Eigen::MatrixXd reversed(const ModulatedRate& chain);
/// `level` minus each state's rate.
[[nodiscard]] Eigen::VectorXd shortfall(const ModulatedRate& chain, double level);

/// The first passage upwards of a level that moves at its state's drift.
struct Passage {
  std::vector<Eigen::Index> rising;  ///< the states of positive drift
  Eigen::MatrixXd reach;   ///< H: from each state, the rising state in which the level first passes its start
  Eigen::MatrixXd ladder;  ///< L: the generator of the state at each new height, per unit of level
};

/// Passages count less by exp(-`discount` x time). A drift within 1e-9 of the largest counts as 0.
/// By the doubling algorithm of Wang, Wang and Li, "Alternating-Directional Doubling Algorithm for M-Matrix
/// Algebraic Riccati Equations", which stays real where eigenvalues are complex.
[[nodiscard]] Passage first_passage(const Eigen::MatrixXd& generator, const Eigen::VectorXd& drifts,
                                    double discount);

/// The least X >= 0 with C - A X - X B + X D X = 0, by that algorithm. Throws std::runtime_error if it does
/// not converge.
[[nodiscard]] Eigen::MatrixXd solve_riccati(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b,
                                            const Eigen::MatrixXd& c, const Eigen::MatrixXd& d);

// Dense algebra, kept here so that Eigen's decompositions are compiled once.

/// X with `matrix` X = `right`.
[[nodiscard]] Eigen::MatrixXd solve_linear(Eigen::MatrixXd matrix, const Eigen::MatrixXd& right);
[[nodiscard]] Eigen::MatrixXd inverse_of(const Eigen::MatrixXd& matrix);
/// exp(`generator`), for a matrix with no negative entry off its diagonal and no eigenvalue above 0.
[[nodiscard]] Eigen::MatrixXd exponential_of(const Eigen::MatrixXd& generator);
/// Minus the largest real part of the eigenvalues of such a matrix.
[[nodiscard]] double slowest_decay(const Eigen::MatrixXd& generator);

}  // namespace queuegrid
