#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <numeric>

#include "analytic/formulas/fluid_queue.hpp"
#include "analytic/numerics/domain.hpp"
#include "analytic/numerics/fluid_passage.hpp"

namespace queuegrid {

double spectral_mean_backlog(const ModulatedRate& channel, double input) {
  require_load_below_one(input / channel.mean_rate);
  const Eigen::VectorXd drifts = shortfall(channel, input);
  require_finite_positive("the least drift", drifts.cwiseAbs().minCoeff());
  std::vector<Eigen::Index> rising;
  for (Eigen::Index state = 0; state < drifts.size(); ++state) {
    if (drifts[state] > 0) {
      rising.push_back(state);
    }
  }
  if (rising.empty()) {
    return 0;
  }
  // The left eigenvectors of Q diag(d)^-1. As many decay as states rise, and they may be complex.
  const Eigen::EigenSolver<Eigen::MatrixXd> modes(drifts.cwiseInverse().asDiagonal() *
                                                  to_matrix(channel.generator).transpose());
  std::vector<Eigen::Index> decaying(drifts.size());
  std::iota(decaying.begin(), decaying.end(), 0);
  std::ranges::sort(decaying, {}, [&](Eigen::Index mode) { return modes.eigenvalues()[mode].real(); });
  decaying.resize(rising.size());
  const Eigen::MatrixXcd vectors = modes.eigenvectors()(Eigen::all, decaying);
  // The buffer is never empty in a rising state.
  const Eigen::VectorXcd at_zero = -stationary_row(channel).transpose()(rising);
  const Eigen::VectorXcd weights =
      Eigen::MatrixXcd(vectors(rising, Eigen::all)).partialPivLu().solve(at_zero);
  return (vectors * weights.cwiseQuotient(modes.eigenvalues()(decaying))).sum().real();
}

}  // namespace queuegrid
