#include "analytic/numerics/matrix_tail.hpp"

#include <cmath>
#include <memory>

#include "analytic/numerics/fluid_passage.hpp"

namespace queuegrid {

Tail matrix_tail(Eigen::RowVectorXd start, Eigen::MatrixXd generator, Eigen::VectorXd end) {
  // A percentile takes many values. With exp(M h), exp(2 M h), exp(4 M h) and so on at hand, each of those
  // costs only products with a vector.
  struct Kept {
    Eigen::RowVectorXd start;
    Eigen::MatrixXd step;  ///< M h
    Eigen::VectorXd end;
    std::vector<Eigen::MatrixXd> powers;
  };
  const double steps_in_unit = generator.cwiseAbs().rowwise().sum().maxCoeff();
  generator /= steps_in_unit;
  return [steps_in_unit, kept = std::make_shared<Kept>(
                             Kept{std::move(start), std::move(generator), std::move(end)})](double x) {
    constexpr int taylor_terms = 20;  // leave 1/20! of a step
    double steps = std::min(x * steps_in_unit, 0x1p100);
    const double rest = steps - std::floor(steps);
    Eigen::RowVectorXd law = kept->start;
    Eigen::RowVectorXd term = law;
    for (int order = 1; order < taylor_terms && rest > 0; ++order) {
      term = term * kept->step;
      term *= rest / order;
      law += term;
    }
    for (std::size_t power = 0; steps >= 1; ++power) {
      std::vector<Eigen::MatrixXd>& powers = kept->powers;
      if (power == powers.size()) {
        powers.push_back(power == 0 ? exponential_of(kept->step)
                                    : Eigen::MatrixXd(powers.back() * powers.back()));
      }
      if (std::fmod(std::floor(steps), 2) == 1) {
        law = law * powers[power];
      }
      steps /= 2;
    }
    return std::max(0.0, law.dot(kept->end));
  };
}

}  // namespace queuegrid
