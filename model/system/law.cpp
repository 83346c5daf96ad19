#include "model/system/law.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace queuegrid {
namespace {

/// E[X^order] at mean 1.
double unit_moment(const Law& law, int order) {
  const double factorial = std::tgamma(order + 1);
  double total = 0;
  switch (law.kind) {
    case LawKind::deterministic:
      return 1;
    case LawKind::uniform: {
      // (high^(order+1) - low^(order+1)) / (high - low) as a sum, which does not cancel.
      const double half = uniform_half_range(law.scv);
      for (int power = 0; power <= order; ++power) {
        total += std::pow(1 + half, power) * std::pow(1 - half, order - power);
      }
      return total / (order + 1);
    }
    case LawKind::exponential:
    case LawKind::erlang:
    case LawKind::gamma:
      total = 1;
      for (int step = 1; step < order; ++step) {
        total *= 1 + step * law.scv;
      }
      return total;
    case LawKind::lognormal:
      return std::pow(1 + law.scv, order * (order - 1) / 2.0);
    case LawKind::weibull: {
      const auto [shape, scale] = weibull_parameters(law.scv);
      return std::pow(scale, order) * std::tgamma(1 + order / shape);
    }
    case LawKind::pareto: {
      const auto [shape, scale] = pareto_parameters(law.scv);
      return shape > order ? shape * std::pow(scale, order) / (shape - order)
                           : std::numeric_limits<double>::infinity();
    }
    case LawKind::hyperexponential:
      for (const Branch& branch : hyperexponential_branches(law.scv)) {
        total += branch.probability * factorial * std::pow(branch.mean, order);
      }
      return total;
    case LawKind::ge:
      return factorial * std::pow(ge_alpha(law.scv), 1 - order);
    case LawKind::empirical:
      for (const double sample : *law.samples) {
        total += std::pow(sample, order);
      }
      return total / static_cast<double>(law.samples->size());
    case LawKind::mmpp:
      break;
  }
  throw std::logic_error("an mmpp has no moments of its own");
}

}  // namespace

Law empirical_law(std::vector<double> values) {
  std::ranges::sort(values);
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (double& value : values) {
    value /= mean;
    squares += (value - 1) * (value - 1);
  }
  return {.kind = LawKind::empirical,
          .mean = mean,
          .scv = squares / count,
          .samples = std::make_shared<const std::vector<double>>(std::move(values))};
}

Law mmpp_law(ModulatedRate modulation) {
  Law law{.kind = LawKind::mmpp,
          .mean = 1 / modulation.mean_rate,
          .scv = 1 + modulation.variance_rate / modulation.mean_rate};
  law.modulation = std::make_shared<const ModulatedRate>(std::move(modulation));
  return law;
}

Law scaled(Law law, double factor) {
  law.mean *= factor;
  return law;
}

bool is_exponential(const Law& law) {
  constexpr std::array families{LawKind::exponential, LawKind::erlang,           LawKind::gamma,
                                LawKind::weibull,     LawKind::hyperexponential, LawKind::ge};
  return law.scv == 1 && std::ranges::find(families, law.kind) != families.end();
}

bool has_poisson_batches(const Law& gaps) {
  return is_exponential(gaps) || gaps.kind == LawKind::ge;
}

bool same_law(const Law& first, const Law& second) {
  // The means may have come through different units.
  if (std::abs(first.mean - second.mean) > 1e-14 * first.mean) {
    return false;
  }
  if (is_exponential(first) && is_exponential(second)) {
    return true;
  }
  return first.kind == second.kind && first.scv == second.scv && first.modulation == second.modulation &&
         (first.kind != LawKind::empirical || *first.samples == *second.samples);
}

double moment(const Law& law, int order) {
  return std::pow(law.mean, order) * unit_moment(law, order);
}

double uniform_half_range(double scv) {
  return std::min(1.0, std::sqrt(3 * scv));
}

double lognormal_sigma(double scv) {
  return std::sqrt(std::log1p(scv));
}

double ge_alpha(double scv) {
  return 2 / (1 + scv);
}

ShapeAndScale weibull_parameters(double scv) {
  const auto mismatch = [scv](double inverse_shape) {
    return std::log(std::tgamma(1 + 2 * inverse_shape)) - 2 * std::log(std::tgamma(1 + inverse_shape)) -
           std::log1p(scv);
  };
  std::uintmax_t steps = 200;
  const auto [low, high] = boost::math::tools::toms748_solve(
      mismatch, 0.0, 40.0, boost::math::tools::eps_tolerance<double>(), steps);
  const double inverse_shape = (low + high) / 2;
  return {.shape = 1 / inverse_shape, .scale = 1 / std::tgamma(1 + inverse_shape)};
}

ShapeAndScale pareto_parameters(double scv) {
  const double shape = 1 + std::sqrt(1 + 1 / scv);
  return {.shape = shape, .scale = (shape - 1) / shape};
}

std::array<Branch, 2> hyperexponential_branches(double scv) {
  const double root = std::sqrt((scv - 1) / (scv + 1));
  const double rare = 1 / ((scv + 1) * (1 + root));  // (1 - root) / 2 without the cancellation
  return {{{1 - rare, 0.5 / (1 - rare)}, {rare, 0.5 / rare}}};
}

}  // namespace queuegrid
