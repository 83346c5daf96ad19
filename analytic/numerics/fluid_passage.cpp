#include "analytic/numerics/fluid_passage.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <cmath>
#include <stdexcept>
#include <unsupported/Eigen/MatrixFunctions>

namespace queuegrid {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

MatrixXd identity(Index size) {
  return MatrixXd::Identity(size, size);
}

}  // namespace

MatrixXd solve_riccati(const MatrixXd& a, const MatrixXd& b, const MatrixXd& c, const MatrixXd& d) {
  const double u = a.diagonal().maxCoeff();
  const double v = b.diagonal().maxCoeff();
  const MatrixXd a_shifted = a + v * identity(a.rows());
  const MatrixXd b_shifted = b + u * identity(b.rows());
  const MatrixXd b_inverse = inverse_of(b_shifted);
  const MatrixXd p = (u + v) * inverse_of(a_shifted - c * b_inverse * d);
  MatrixXd e = identity(b.rows()) - (u + v) * inverse_of(b_shifted - d * solve_linear(a_shifted, c));
  MatrixXd f = identity(a.rows()) - p;
  MatrixXd x = p * c * b_inverse;
  MatrixXd dual = b_inverse * d * p;
  for (int step = 0; step < 200; ++step) {
    const MatrixXd e_next = e * inverse_of(identity(b.rows()) - dual * x);
    const MatrixXd f_next = f * inverse_of(identity(a.rows()) - x * dual);
    const MatrixXd change = f_next * x * e;
    x += change;
    dual += e_next * dual * f;
    e = e_next * e;
    f = f_next * f;
    if (change.norm() <= 1e-16 * x.norm()) {
      return x;
    }
    if (const double balance = std::sqrt(f.norm() / e.norm()); std::isnormal(balance)) {
      e *= balance;
      f /= balance;
    }
  }
  throw std::runtime_error("the fluid queue's doubling algorithm did not converge");
}

MatrixXd to_matrix(const Generator& generator) {
  const auto size = static_cast<Index>(generator.size());
  return MatrixXd::NullaryExpr(size, size, [&](Index from, Index to) { return generator[from][to]; });
}

Eigen::RowVectorXd stationary_row(const ModulatedRate& chain) {
  return Eigen::Map<const Eigen::RowVectorXd>(chain.stationary.data(),
                                              static_cast<Index>(chain.stationary.size()));
}

MatrixXd reversed(const ModulatedRate& chain) {
  const Eigen::RowVectorXd law = stationary_row(chain);
  return law.cwiseInverse().asDiagonal() * to_matrix(chain.generator).transpose() * law.asDiagonal();
}

Eigen::VectorXd shortfall(const ModulatedRate& chain, double level) {
  return level - Eigen::Map<const Eigen::ArrayXd>(chain.rates.data(), static_cast<Index>(chain.rates.size()));
}

Passage first_passage(const MatrixXd& generator, const Eigen::VectorXd& drifts, double discount) {
  const double tiny = 1e-9 * drifts.cwiseAbs().maxCoeff();
  Passage passage;
  std::vector<Index> falling;
  std::vector<Index> still;
  for (Index state = 0; state < drifts.size(); ++state) {
    std::vector<Index>& moving = drifts[state] > 0 ? passage.rising : falling;
    (std::abs(drifts[state]) <= tiny ? still : moving).push_back(state);
  }
  const auto up = static_cast<Index>(passage.rising.size());
  const auto down = static_cast<Index>(falling.size());
  passage.reach.resize(drifts.size(), up);
  if (up == 0) {
    return passage;
  }
  std::vector<Index> moving = passage.rising;
  moving.insert(moving.end(), falling.begin(), falling.end());
  const MatrixXd flows = generator - discount * identity(drifts.size());
  const MatrixXd leaves_still = solve_linear(-flows(still, still), flows(still, moving));
  const Eigen::VectorXd speeds = drifts(moving).cwiseAbs();
  const MatrixXd per_level = speeds.cwiseInverse().asDiagonal() *
                             (flows(moving, moving) + MatrixXd(flows(moving, still)) * leaves_still);

  MatrixXd reach = MatrixXd::Identity(up + down, up);
  if (down > 0) {
    reach.bottomRows(down) =
        solve_riccati(-per_level.bottomRightCorner(down, down), -per_level.topLeftCorner(up, up),
                      per_level.bottomLeftCorner(down, up), per_level.topRightCorner(up, down));
  }
  passage.reach(moving, Eigen::all) = reach;
  passage.reach(still, Eigen::all) = MatrixXd(leaves_still * reach);
  passage.ladder = MatrixXd(per_level.topRows(up)) * reach;
  return passage;
}

MatrixXd solve_linear(MatrixXd matrix, const MatrixXd& right) {
  if (matrix.size() == 0) {
    return right;
  }
  const Eigen::PartialPivLU<Eigen::Ref<MatrixXd>> in_place(matrix);
  return in_place.solve(right);
}

MatrixXd inverse_of(const MatrixXd& matrix) {
  return solve_linear(matrix, identity(matrix.rows()));
}

MatrixXd exponential_of(const MatrixXd& generator) {
  return generator.exp();
}

double slowest_decay(const MatrixXd& generator) {
  return -generator.eigenvalues().real().maxCoeff();
}

}  // namespace queuegrid
