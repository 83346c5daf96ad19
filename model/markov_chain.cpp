#include "model/markov_chain.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <utility>

namespace queuegrid {
namespace {

bool first_state_reaches_all(const Generator& generator, bool backwards) {
  std::vector<bool> seen(generator.size());
  std::vector<std::size_t> found{0};
  seen[0] = true;
  for (std::size_t next = 0; next < found.size(); ++next) {
    const std::size_t from = found[next];
    for (std::size_t to = 0; to < generator.size(); ++to) {
      if (!seen[to] && (backwards ? generator[to][from] : generator[from][to]) > 0) {
        seen[to] = true;
        found.push_back(to);
      }
    }
  }
  return found.size() == generator.size();
}

}  // namespace

bool is_irreducible(const Generator& generator) {
  return first_state_reaches_all(generator, false) && first_state_reaches_all(generator, true);
}

ModulatedRate modulate(std::vector<double> rates, Generator generator) {
  const auto size = static_cast<Eigen::Index>(rates.size());
  Eigen::MatrixXd flows(size, size);
  for (Eigen::Index row = 0; row < size; ++row) {
    flows.row(row) = Eigen::Map<const Eigen::RowVectorXd>(generator[row].data(), size);
  }
  const double scale = size > 1 ? flows.cwiseAbs().maxCoeff() : 1.0;
  flows /= scale;

  // Subtracting 1 from every entry moves the zero eigenvalue to -size and leaves the others.
  const Eigen::MatrixXd shifted = flows.array() - 1.0;
  const Eigen::MatrixXd inverse = shifted.inverse();
  const Eigen::VectorXd stationary = -inverse.colwise().sum().transpose();
  const Eigen::Map<const Eigen::VectorXd> rate(rates.data(), size);
  const double mean = stationary.dot(rate);
  const Eigen::VectorXd excess = rate.array() - mean;
  // The integral of the rate's autocovariance, through the solution of Poisson's equation.
  const double covariance = -stationary.cwiseProduct(excess).dot(inverse * excess) / scale;
  const double slowest = -shifted.eigenvalues().real().maxCoeff() * scale;

  return {.rates = std::move(rates),
          .generator = std::move(generator),
          .stationary = {stationary.begin(), stationary.end()},
          .mean_rate = mean,
          .dispersion = 1 + 2 * std::max(0.0, covariance) / mean,
          .relaxation_time = size > 1 ? 1 / slowest : 0.0};
}

}  // namespace queuegrid
