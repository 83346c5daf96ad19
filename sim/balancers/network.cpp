#include "sim/balancers/network.hpp"

#include <algorithm>
#include <cmath>

namespace queuegrid {

double leaky_rectifier(double x, double slope) {
  return (1 + slope) * x / 2 + (1 - slope) * std::abs(x) / 2;
}

Network::Network(Eigen::Index inputs, double slope, Stream& shares)
    : inputs_(inputs),
      slope_(slope),
      parameters_(Eigen::VectorXd::Zero(hidden * (inputs + 2) + 1)),
      mean_gradient_(Eigen::ArrayXd::Zero(parameters_.size())),
      mean_square_(mean_gradient_) {
  for (double& weight : parameters_.head(hidden * (inputs + 1))) {
    weight = (2 * shares.next() - 1) / std::max(1.0, std::abs(slope));
  }
}

Network::Layer Network::sums(const Eigen::VectorXd& input) const {
  Layer values = parameters_.segment<hidden>(hidden * inputs_);
  for (Eigen::Index index = 0; index < inputs_; ++index) {
    if (input[index] != 0) {  // most are, since a class is one input in many
      values += input[index] * parameters_.segment<hidden>(hidden * index);
    }
  }
  return values;
}

Network::Layer Network::rectified(const Layer& values) const {
  return values.unaryExpr([this](double x) { return leaky_rectifier(x, slope_); });
}

double Network::output(const Eigen::VectorXd& input) const {
  return parameters_.segment<hidden>(hidden * (inputs_ + 1)).dot(rectified(sums(input))) +
         parameters_[parameters_.size() - 1];
}

Eigen::VectorXd Network::gradient(const Eigen::VectorXd& input, double wanted) const {
  const Layer values = sums(input);
  const double error = output(input) - wanted;
  const Layer slopes = values.unaryExpr([this](double x) { return x > 0 ? 1 : slope_; });
  const Layer back = error * parameters_.segment<hidden>(hidden * (inputs_ + 1)).cwiseProduct(slopes);
  Eigen::VectorXd result(parameters_.size());
  for (Eigen::Index index = 0; index < inputs_; ++index) {
    result.segment<hidden>(hidden * index) = input[index] * back;
  }
  result.segment<hidden>(hidden * inputs_) = back;
  result.segment<hidden>(hidden * (inputs_ + 1)) = error * rectified(values);
  result[result.size() - 1] = error;
  return result;
}

void Network::learn(const Eigen::VectorXd& input, double wanted) {
  constexpr double momentum = 0.9;
  constexpr double memory = 0.999;
  constexpr double tiny = 1e-20;  // keeps the averages of an idle unit out of the slow subnormal numbers
  const Eigen::ArrayXd step = gradient(input, wanted).array() + tiny;
  steps_ += 1;
  mean_gradient_ = momentum * mean_gradient_ + (1 - momentum) * step;
  mean_square_ = memory * mean_square_ + (1 - memory) * step.square();
  // The rate stops falling, so that a longer run does not have a better predictor.
  const double rate = std::max(5e-4, 0.01 / (1 + steps_ / 200)) * std::sqrt(1 - std::pow(memory, steps_)) /
                      (1 - std::pow(momentum, steps_));
  parameters_.array() -= rate * mean_gradient_ / (mean_square_.sqrt() + 1e-8);
}

}  // namespace queuegrid
