#include "analytic/numerics/law_integrals.hpp"

#include <boost/math/quadrature/tanh_sinh.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <functional>
#include <numbers>
#include <stdexcept>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {
namespace {

/// The interruption probability of a law of mean 1, from the value that it exceeds with probability u.
double by_quadrature(double rate, const std::function<double(double)>& upper_quantile) {
  const auto integrand = [&](double u) { return u >= 1 ? 0.0 : -std::expm1(-rate * upper_quantile(u)); };
  return boost::math::quadrature::tanh_sinh<double>().integrate(integrand, 0.0, 1.0, 1e-12);
}

}  // namespace

double interruption_probability(const Law& law, double rate) {
  require_not_negative("rate", rate);
  const double s = rate * law.mean;
  double total = 0;
  switch (law.kind) {
    case LawKind::deterministic:
      return -std::expm1(-s);
    case LawKind::exponential:
    case LawKind::erlang:
    case LawKind::gamma:
      return -std::expm1(-std::log1p(s * law.scv) / law.scv);
    case LawKind::uniform:
      return by_quadrature(s,
                           [half = uniform_half_range(law.scv)](double u) { return 1 + half * (1 - 2 * u); });
    case LawKind::lognormal:
      return by_quadrature(s, [sigma = lognormal_sigma(law.scv)](double u) {
        return std::exp(sigma * (std::numbers::sqrt2 * boost::math::erfc_inv(2 * u) - sigma / 2));
      });
    case LawKind::weibull:
      return by_quadrature(s, [weibull = weibull_parameters(law.scv)](double u) {
        return weibull.scale * std::pow(-std::log(u), 1 / weibull.shape);
      });
    case LawKind::pareto:
      return by_quadrature(s, [pareto = pareto_parameters(law.scv)](double u) {
        return pareto.scale * std::pow(u, -1 / pareto.shape);
      });
    case LawKind::hyperexponential:
      for (const Branch& branch : hyperexponential_branches(law.scv)) {
        total += branch.probability * s * branch.mean / (1 + s * branch.mean);
      }
      return total;
    case LawKind::ge:
      return s / (1 + s / ge_alpha(law.scv));
    case LawKind::empirical:
      for (const double sample : *law.samples) {
        total -= std::expm1(-s * sample);
      }
      return total / static_cast<double>(law.samples->size());
    case LawKind::mmpp:
      break;
  }
  throw std::domain_error("an mmpp is not a service law");
}

double mean_minimum_ratio(const Law& law) {
  double total = 0;
  switch (law.kind) {
    case LawKind::deterministic:
      return 1;
    case LawKind::exponential:
    case LawKind::erlang:
    case LawKind::gamma:
      return 1 - boost::math::tgamma_delta_ratio(1 / law.scv + 0.5, 0.5) * std::numbers::inv_sqrtpi;
    case LawKind::uniform:
      return 1 - uniform_half_range(law.scv) / 3;
    case LawKind::lognormal:
      return std::erfc(lognormal_sigma(law.scv) / 2);
    case LawKind::weibull:
      return std::exp2(-1 / weibull_parameters(law.scv).shape);
    case LawKind::pareto: {
      const double shape = pareto_parameters(law.scv).shape;
      return 2 * (shape - 1) / (2 * shape - 1);
    }
    case LawKind::hyperexponential:
      for (const Branch& first : hyperexponential_branches(law.scv)) {
        for (const Branch& second : hyperexponential_branches(law.scv)) {
          total += first.probability * second.probability / (1 / first.mean + 1 / second.mean);
        }
      }
      return total;
    case LawKind::ge:
      return ge_alpha(law.scv) / 2;
    case LawKind::empirical: {
      const auto count = static_cast<double>(law.samples->size());
      double larger = count;
      for (const double sample : *law.samples) {
        total += sample * (2 * --larger + 1);  // the pairs in which it is the minimum
      }
      return total / (count * count);
    }
    case LawKind::mmpp:
      break;
  }
  throw std::domain_error("an mmpp is not a service law");
}

}  // namespace queuegrid
