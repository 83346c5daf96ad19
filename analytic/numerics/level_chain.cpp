#include "analytic/numerics/level_chain.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <algorithm>

// BiCGSTAB on the balance equations. Gauss-Seidel sweeps even out neighbouring states; what they are slow at,
// moving probability between far levels, is done on the birth-death chain of the levels.

namespace queuegrid {
namespace {

using Eigen::Index;
using Eigen::VectorXd;
using Matrix = LevelChain::Matrix;

/// The equations (I - lower - upper) x = (1, 0, 0, ...): each state's balance over its outflow, with state
/// 0's weight fixed at 1 in place of its own.
class TwoLevelSweeps {
 public:
  explicit TwoLevelSweeps(LevelChain chain)
      : levels_(std::move(chain.levels)),
        outflows_(std::move(chain.outflows)),
        shape_(VectorXd::Ones(outflows_.size())) {
    for (Index row = 0; row < shape_.size(); ++row) {
      for (Matrix::InnerIterator entry(chain.inflows, row); entry; ++entry) {
        entry.valueRef() *= row == 0 ? 0 : 1 / outflows_[row];
      }
    }
    lower_ = chain.inflows.triangularView<Eigen::StrictlyLower>();
    upper_ = chain.inflows.triangularView<Eigen::StrictlyUpper>();
    // A few rounds of aggregation find how each level's probability is spread over its states.
    for (int round = 0; round < 20; ++round) {
      relax(shape_, VectorXd::Unit(shape_.size(), 0));
      aggregate();
      VectorXd unit = VectorXd::Unit(diagonal_.size(), 0) * outflows_[0];
      const VectorXd scales = solve_levels(std::move(unit));
      for (Index state = 0; state < shape_.size(); ++state) {
        shape_[state] = std::max(1e-200, shape_[state] * scales[levels_[state]]);
      }
    }
    aggregate();
  }

  [[nodiscard]] const VectorXd& guess() const { return shape_; }

  [[nodiscard]] Matrix matrix() const {
    Matrix identity(shape_.size(), shape_.size());
    identity.setIdentity();
    return identity - lower_ - upper_;
  }

  /// An approximate solution for any right-hand side: the preconditioner.
  [[nodiscard]] VectorXd solve(const VectorXd& right) const {
    VectorXd sums = VectorXd::Zero(diagonal_.size());
    for (Index state = 0; state < right.size(); ++state) {
      sums[levels_[state]] += outflows_[state] * right[state];
    }
    const VectorXd scales = solve_levels(std::move(sums));
    VectorXd x(right.size());
    for (Index state = 0; state < x.size(); ++state) {
      x[state] = shape_[state] * scales[levels_[state]];
    }
    relax(x, right);
    return x;
  }

 private:
  /// One Gauss-Seidel sweep forward and one back.
  void relax(VectorXd& x, const VectorXd& right) const {
    VectorXd from_below(x.size());
    for (Index row = 0; row < x.size(); ++row) {
      from_below[row] = right[row] + lower_.row(row).dot(x);
      x[row] = from_below[row] + upper_.row(row).dot(x);
    }
    for (Index row = x.size(); row-- > 0;) {
      x[row] = from_below[row] + upper_.row(row).dot(x);
    }
  }

  /// The tridiagonal equations for a factor on each level of the present shape.
  void aggregate() {
    diagonal_ = from_lower_ = from_higher_ = VectorXd::Zero(std::ranges::max(levels_) + 1);
    for (Index row = 0; row < shape_.size(); ++row) {
      const int level = levels_[row];
      diagonal_[level] += outflows_[row] * shape_[row];
      for (const Matrix* part : {&lower_, &upper_}) {
        for (Matrix::InnerIterator entry(*part, row); entry; ++entry) {
          (levels_[entry.col()] < level ? from_lower_ : from_higher_)[level] +=
              outflows_[row] * entry.value() * shape_[entry.col()];
        }
      }
    }
    // Eliminating from the top leaves on the diagonal just each level's flow downwards.
    for (Index level = diagonal_.size() - 1; level > 1; --level) {
      diagonal_[level] = from_higher_[level - 1];
    }
    diagonal_[1] -= diagonal_.size() > 2 ? from_lower_[2] : 0;
  }

  [[nodiscard]] VectorXd solve_levels(VectorXd right) const {
    for (Index level = right.size() - 2; level > 0; --level) {
      right[level] += right[level + 1];
    }
    right[0] /= diagonal_[0];
    for (Index level = 1; level < right.size(); ++level) {
      right[level] = (right[level] + from_lower_[level] * right[level - 1]) / diagonal_[level];
    }
    return right;
  }

  std::vector<int> levels_;
  VectorXd outflows_;
  VectorXd shape_;
  Matrix lower_;
  Matrix upper_;
  VectorXd diagonal_;  ///< by level, like the next two
  VectorXd from_lower_;
  VectorXd from_higher_;
};

/// Those sweeps in the form that Eigen's iterative solvers want of a preconditioner.
struct SweepPreconditioner {
  const TwoLevelSweeps* sweeps = nullptr;

  template <class Equations>
  void compute(const Equations& /*equations*/) {}
  [[nodiscard]] static Eigen::ComputationInfo info() { return Eigen::Success; }
  [[nodiscard]] VectorXd solve(const VectorXd& right) const { return sweeps->solve(right); }
};

}  // namespace

std::optional<VectorXd> stationary_law(LevelChain chain) {
  const TwoLevelSweeps sweeps(std::move(chain));
  const Matrix equations = sweeps.matrix();
  const auto flows = static_cast<double>(equations.nonZeros() - equations.rows());
  Eigen::BiCGSTAB<Matrix, SweepPreconditioner> solver(equations);
  solver.preconditioner().sweeps = &sweeps;
  solver.setTolerance(1e-10).setMaxIterations(static_cast<Index>(std::min(1e4, 4e9 / flows)));
  const VectorXd right = VectorXd::Unit(equations.rows(), 0);
  const VectorXd weights = solver.solveWithGuess(right, sweeps.guess());
  return solver.info() == Eigen::Success ? std::optional<VectorXd>(weights / weights.sum()) : std::nullopt;
}

}  // namespace queuegrid
