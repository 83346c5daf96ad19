#include "analytic/formulas/fluid_tandem.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "analytic/formulas/fluid_queue.hpp"
#include "analytic/formulas/offloading.hpp"
#include "analytic/numerics/domain.hpp"
#include "analytic/numerics/fluid_passage.hpp"

// Two unknown Laplace transforms, f on the slow states and g on the fast ones, are expanded in orthogonal
// rational functions and found by collocation. docs/models/offloading.md states their equations.
#include "model/base/roots.hpp"

namespace queuegrid {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

constexpr Index most_unknowns = 3000;

/// The Takenaka-Malmquist functions with poles in geometric progression.
class Basis {
 public:
  Basis(double shift, double last_pole) : shift_(shift), poles_{shift} {
    while (poles_.back() < last_pole && size() < most_unknowns) {
      poles_.push_back(1.25 * poles_.back());
    }
  }

  [[nodiscard]] Index size() const { return static_cast<Index>(poles_.size()); }
  [[nodiscard]] double node(Index index) const { return shift_ + poles_[index]; }

  /// `left` times each function of the matrix `at`, stacked.
  [[nodiscard]] MatrixXd apply(MatrixXd left, MatrixXd at) const {
    const Index rows = left.rows();
    MatrixXd stack(size() * rows, at.cols());
    at.diagonal().array() -= shift_;
    for (Index index = 0; index < size(); ++index) {
      const double pole = poles_[index];
      const MatrixXd damped = left * inverse_of(at + pole * MatrixXd::Identity(at.rows(), at.cols()));
      stack.middleRows(index * rows, rows) = std::sqrt(2 * pole) * damped;
      left -= 2 * pole * damped;
    }
    return stack;
  }

  /// `left` times each function of a number, stacked.
  [[nodiscard]] MatrixXd apply(const MatrixXd& left, double at) const {
    MatrixXd stack(size() * left.rows(), left.cols());
    double product = 1;
    for (Index index = 0; index < size(); ++index) {
      const double pole = poles_[index];
      const double damped = product / (at - shift_ + pole);
      stack.middleRows(index * left.rows(), left.rows()) = std::sqrt(2 * pole) * damped * left;
      product = damped * (at - shift_ - pole);
    }
    return stack;
  }

 private:
  double shift_;
  std::vector<double> poles_;
};

MatrixXd minus(double number, const MatrixXd& matrix) {
  return number * MatrixXd::Identity(matrix.rows(), matrix.cols()) - matrix;
}

MatrixXd rows_of(const MatrixXd& matrix, const std::vector<Index>& rows) {
  return matrix(rows, Eigen::all);
}

}  // namespace

std::optional<TandemBacklog> tandem_backlog(const ModulatedRate& channel, double input, double capacity) {
  require_finite_positive("input", input);
  if (std::ranges::min(channel.rates) >= input && capacity >= input) {
    return TandemBacklog{};
  }
  require_load_below_one(input / channel.mean_rate);
  require_load_below_one(input / capacity);
  require_resolved_input(channel, input);
  // In units in which the input and the fastest transition are 1.
  MatrixXd backwards = reversed(channel);
  const double tempo = backwards.diagonal().cwiseAbs().maxCoeff();
  backwards /= tempo;
  const double spare = capacity / input - 1;
  const Eigen::VectorXd filling = shortfall(channel, input) / input;
  const Eigen::VectorXd flooding = -shortfall(channel, capacity) / input;
  const Passage device = first_passage(backwards, filling, 0);
  const std::vector<Index> fast = first_passage(backwards, flooding, 1).rising;
  if (device.rising.empty() || fast.empty()) {
    return TandemBacklog{};
  }
  const double decay = slowest_decay(device.ladder);
  const Basis basis(decay / 2,
                    10 * std::max({device.ladder.diagonal().cwiseAbs().maxCoeff(), 1 / spare, decay}));
  const auto slow_count = static_cast<Index>(device.rising.size());
  const auto fast_count = static_cast<Index>(fast.size());
  const Index f_size = basis.size() * slow_count;
  const Index g_size = basis.size() * fast_count;
  if (f_size + g_size > most_unknowns) {
    return std::nullopt;
  }

  // A column for each equation, and a row for each unknown: those of f, then of g.
  const Eigen::RowVectorXd law = stationary_row(channel);
  MatrixXd equations(f_size + g_size, f_size + g_size);
  Eigen::RowVectorXd right(f_size + g_size);
  for (Index index = 0; index < basis.size(); ++index) {
    const double s = basis.node(index);
    const Passage first = first_passage(backwards, filling, spare * s);
    const Passage second = first_passage(backwards, flooding, spare * s);
    equations.middleCols(index * slow_count, slow_count)
        << basis.apply(MatrixXd::Identity(slow_count, slow_count), s),
        -basis.apply(rows_of(first.reach, fast) * first.ladder, minus(s, first.ladder));
    right.segment(index * slow_count, slow_count) = law * first.reach * inverse_of(minus(s, first.ladder));
    equations.middleCols(f_size + index * fast_count, fast_count)
        << basis.apply(rows_of(second.reach, device.rising), minus(s, second.ladder)),
        basis.apply(second.ladder, s);
    right.segment(f_size + index * fast_count, fast_count) = law * second.reach / s;
  }
  for (Index column = 0; column < equations.cols(); ++column) {
    const double scale = 1 / equations.col(column).cwiseAbs().maxCoeff();
    equations.col(column) *= scale;
    right[column] *= scale;
  }
  equations.transposeInPlace();
  const Eigen::VectorXd unknowns = solve_linear(std::move(equations), right.transpose());
  const Eigen::VectorXd read_out =
      basis.apply(rows_of(device.reach, fast) * device.ladder, -device.ladder).rowwise().sum();
  const double mean = unknowns.tail(g_size).dot(read_out) * input / tempo;
  return TandemBacklog{
      .mean = std::max(0.0, mean),
      .precise = mean > 0 && capacity >= 1.005 * input && input <= 0.9999 * channel.mean_rate};
}

std::optional<double> effective_capacity(const ModulatedRate& channel, double input, double target,
                                         Method method) {
  require_finite_positive("target", target);
  const ModulatedRate offloaded = offloaded_chain(channel, input);
  bool solved = true;
  const auto is_too_little = [&](double capacity) {
    std::optional<TandemBacklog> backlog;
    if (solved) {
      backlog = method == Method::exact ? tandem_backlog(channel, input, capacity)
                                        : TandemBacklog{modulated_input_backlog(offloaded, capacity)};
    }
    solved = backlog.has_value();
    return backlog && backlog->mean > target * input;
  };
  const double least = least_headroom * input;
  const Bracket found =
      bisect(is_too_little, {least, std::max(least, std::ranges::max(offloaded.rates))}, 1e-8);
  return solved ? std::optional(found.high) : std::nullopt;
}

}  // namespace queuegrid
