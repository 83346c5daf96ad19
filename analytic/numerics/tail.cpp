#include "analytic/numerics/tail.hpp"

#include <boost/math/tools/toms748_solve.hpp>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {

double tail_inverse(const Tail& tail, double probability, double scale) {
  require_finite_positive("probability", probability);
  require_finite_positive("scale", scale);
  const auto excess = [&](double x) { return tail(x) / probability - 1; };
  if (excess(0) <= 1e-12) {  // it lies in the atom at 0, rounding included
    return 0;
  }
  std::uintmax_t steps = 400;
  const auto [low, high] = boost::math::tools::bracket_and_solve_root(
      excess, scale, 2.0, false, boost::math::tools::eps_tolerance<double>(44), steps);
  return (low + high) / 2;
}

}  // namespace queuegrid
