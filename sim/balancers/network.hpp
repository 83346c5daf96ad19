#pragma once

// The small neural network with which the policy `locality` predicts how long a job will still run.

#include <Eigen/Core>

#include "sim/random/random.hpp"

namespace queuegrid {

/// Equation 1 of the source in docs/models/locality.md: x above 0, and `slope` times x below.
[[nodiscard]] double leaky_rectifier(double x, double slope);

/// A neural network with one hidden layer and one output, which learns from one example at a time.
class Network {
 public:
  /// It starts with an output of 0 everywhere. `shares` gives numbers from 0 up to 1.
  Network(Eigen::Index inputs, double slope, Stream& shares);

  [[nodiscard]] double output(const Eigen::VectorXd& input) const;

  /// Of half the squared error, by each of the parameters.
  [[nodiscard]] Eigen::VectorXd gradient(const Eigen::VectorXd& input, double wanted) const;

  /// One step of Adam (Kingma and Ba, "Adam: A Method for Stochastic Optimization").
  void learn(const Eigen::VectorXd& input, double wanted);

  /// The hidden layer's weights by input, its biases, the output's weights, and its bias.
  [[nodiscard]] Eigen::VectorXd& parameters() { return parameters_; }

 private:
  static constexpr Eigen::Index hidden = 16;
  using Layer = Eigen::Matrix<double, hidden, 1>;

  [[nodiscard]] Layer sums(const Eigen::VectorXd& input) const;
  [[nodiscard]] Layer rectified(const Layer& values) const;

  Eigen::Index inputs_;
  double slope_;
  Eigen::VectorXd parameters_;
  Eigen::ArrayXd mean_gradient_;
  Eigen::ArrayXd mean_square_;
  double steps_ = 0;
};

}  // namespace queuegrid
