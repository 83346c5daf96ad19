#include "analytic/numerics/tail.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <memory>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {

double tail_inverse(const Tail& tail, double probability, double scale) {
  require_finite_positive("probability", probability);
  require_finite_positive("scale", scale);
  // A stretch on which the tail equals the probability, rounding included, counts as below it.
  const auto excess = [&](double x) { return tail(x) / probability - 1 - 1e-12; };
  if (excess(0) <= 0) {
    return 0;
  }
  std::uintmax_t steps = 400;
  const auto [low, high] = boost::math::tools::bracket_and_solve_root(
      excess, scale, 2.0, false, boost::math::tools::eps_tolerance<double>(44), steps);
  return (low + high) / 2;
}

Tail stepped_tail(std::vector<double> outlasts, double decay, double step_rate) {
  return [outlasts = std::make_shared<const std::vector<double>>(std::move(outlasts)), decay,
          step_rate](double time) {
    const double mean = step_rate * time;
    if (mean == 0) {
      return outlasts->front();
    }
    const auto size = static_cast<double>(outlasts->size());
    const double reach = 12 * std::sqrt(mean) + 40;  // holds all but 1e-30 of the Poisson law
    double total = 0;
    const auto last = static_cast<std::size_t>(std::min(size, mean + reach));
    for (auto steps = static_cast<std::size_t>(std::clamp(mean - reach, 0.0, size)); steps < last; ++steps) {
      total += (*outlasts)[steps] * boost::math::gamma_p_derivative(static_cast<double>(steps) + 1, mean);
    }
    if (decay > 0 && outlasts->back() > 0) {
      // The geometric rest in closed form; long double holds decay^-size where a double overflows.
      const long double rest = boost::math::gamma_p<long double, long double>(size, mean * decay);
      if (rest > 0) {
        total +=
            outlasts->back() *
            static_cast<double>(std::exp(std::log(rest) - mean * (1 - decay) - (size - 1) * std::log(decay)));
      }
    }
    return total;
  };
}

Tail mixed_tail(std::vector<std::pair<double, Tail>> parts) {
  double weights = 0;
  for (const auto& [weight, tail] : parts) {
    if (!tail) {
      return {};
    }
    weights += weight;
  }
  return [parts = std::move(parts), weights](double x) {
    double total = 0;
    for (const auto& [weight, tail] : parts) {
      total += weight * tail(x);
    }
    return total / weights;
  };
}

StateLaw listed_states(std::vector<double> probabilities) {
  return [list = std::make_shared<const std::vector<double>>(std::move(probabilities))](std::size_t jobs) {
    return jobs < list->size() ? (*list)[jobs] : 0;
  };
}

}  // namespace queuegrid
