#include "model/system/markov_chain.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <utility>

namespace queuegrid {
namespace {

std::vector<std::size_t> reachable_from(const Generator& generator, std::size_t start) {
  std::vector<bool> seen(generator.size());
  std::vector<std::size_t> found{start};
  seen[start] = true;
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (std::size_t to = 0; to < generator.size(); ++to) {
      if (!seen[to] && generator[found[next]][to] > 0) {
        seen[to] = true;
        found.push_back(to);
      }
    }
  }
  return found;
}

/// By the Grassmann-Taksar-Heyman elimination, which never subtracts and so keeps tiny probabilities.
Eigen::VectorXd stationary_law(Eigen::MatrixXd flows) {
  for (Eigen::Index last = flows.rows() - 1; last > 0; --last) {
    flows.col(last).head(last) /= flows.row(last).head(last).sum();
    flows.topLeftCorner(last, last) += flows.col(last).head(last) * flows.row(last).head(last);
  }
  Eigen::VectorXd law = Eigen::VectorXd::Ones(flows.rows());
  for (Eigen::Index state = 1; state < flows.rows(); ++state) {
    law[state] = law.head(state).dot(flows.col(state).head(state));
  }
  return law / law.sum();
}

}  // namespace

std::vector<std::size_t> recurrent_states(const Generator& generator) {
  std::vector<std::size_t> visitors(generator.size());
  for (std::size_t start = 0; start < generator.size(); ++start) {
    for (const std::size_t state : reachable_from(generator, start)) {
      ++visitors[state];
    }
  }
  std::vector<std::size_t> states;
  for (std::size_t state = 0; state < generator.size(); ++state) {
    if (visitors[state] == generator.size()) {
      states.push_back(state);
    }
  }
  return states;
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
  const Eigen::VectorXd stationary = stationary_law(flows);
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
          .variance_rate = 2 * std::max(0.0, covariance),
          .relaxation_time = size > 1 ? 1 / slowest : 0.0};
}

double jump_rate(const ModulatedRate& chain) {
  double rate = 0;
  for (std::size_t state = 0; state < chain.rates.size(); ++state) {
    rate -= chain.stationary[state] * chain.generator[state][state];
  }
  return rate;
}

}  // namespace queuegrid
