#include "analytic/numerics/law_transform.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <map>
#include <memory>
#include <numbers>
#include <stdexcept>
#include <vector>

namespace queuegrid {
namespace {

using std::numbers::pi;

/// 1 - exp(-z), without cancellation.
Complex one_minus_exp(Complex z) {
  if (z.real() > 40) {
    return 1;
  }
  const double shrink = std::expm1(-z.real());
  const double sine = std::sin(z.imag() / 2);
  return {2 * sine * sine * (1 + shrink) - shrink, 2 * sine * std::cos(z.imag() / 2) * (1 + shrink)};
}

Complex log_one_plus(Complex z) {
  return {std::log1p(2 * z.real() + std::norm(z)) / 2, std::atan2(z.imag(), 1 + z.real())};
}

/// A point of a quadrature rule for a law of mean 1.
struct QuadratureNode {
  Complex value;
  Complex weight;
};

using QuadratureRule = std::vector<QuadratureNode>;

/// The trapezoid rule along the line from `low` to `high`, lowered by `depth` into the complex plane. That
/// turns the values away from the real axis, so that exp(-s x) decays where it would oscillate, for any s
/// with Im s >= 0. If the integrand is bounded down to twice that depth, the error is about exp(-45).
QuadratureRule lowered_line(double low, double high, double depth,
                            const std::function<QuadratureNode(Complex)>& at) {
  const double step = 2 * pi * depth / 45;
  QuadratureRule rule;
  for (int point = 0; low + point * step < high; ++point) {
    rule.push_back(at({low + point * step, -depth}));
    rule.back().weight *= step;
  }
  return rule;
}

QuadratureRule empirical_rule(const std::vector<double>& samples) {
  constexpr std::size_t most_kept = 500;
  const auto count = static_cast<double>(samples.size());
  const auto grouped = [&](double width) {
    QuadratureRule rule;
    for (auto first = samples.begin(); first != samples.end();) {
      const auto last = std::upper_bound(first, samples.end(), *first * (1 + width));
      const auto size = static_cast<double>(last - first);
      double mean = 0;
      double square = 0;
      for (auto sample = first; sample != last; ++sample) {
        mean += (*sample - *first) / size;
        square += (*sample - *first) * (*sample - *first) / size;
      }
      const double deviation = std::sqrt(std::max(0.0, square - mean * mean));
      rule.push_back({*first + mean - deviation, size / count / (deviation > 0 ? 2 : 1)});
      if (deviation > 0) {
        rule.push_back({*first + mean + deviation, size / count / 2});
      }
      first = last;
    }
    return rule;
  };
  QuadratureRule all = grouped(0);
  return all.size() <= most_kept ? all : grouped(0.02);
}

/// Empty for a law whose transform has a closed form.
QuadratureRule rule_for(const Law& law) {
  if (law.kind == LawKind::lognormal) {
    const double sigma = lognormal_sigma(law.scv);
    return lowered_line(-9, 9 + sigma, std::min(1.5, pi / 4 / sigma), [sigma](Complex y) {
      return QuadratureNode{std::exp(sigma * (y - sigma / 2)), std::exp(-y * y / 2.0) / std::sqrt(2 * pi)};
    });
  }
  if (law.kind == LawKind::weibull) {
    const ShapeAndScale weibull = weibull_parameters(law.scv);
    return lowered_line(-36, 5.5, std::min(pi / 5, weibull.shape * pi / 4), [weibull](Complex y) {
      return QuadratureNode{weibull.scale * std::exp(y / weibull.shape), std::exp(y - std::exp(y))};
    });
  }
  if (law.kind == LawKind::pareto) {
    const ShapeAndScale pareto = pareto_parameters(law.scv);
    const double last = std::log(std::expm1(50 / (pareto.shape - 1)));
    return lowered_line(-36 - std::log(pareto.shape), last, pi / 5, [pareto](Complex y) {
      return QuadratureNode{pareto.scale * (1.0 + std::exp(y)),
                            pareto.shape * std::exp(y - (pareto.shape + 1) * log_one_plus(std::exp(y)))};
    });
  }
  return law.kind == LawKind::empirical ? empirical_rule(*law.samples) : QuadratureRule{};
}

Complex uniform_transform(double half_range, Complex s) {
  const Complex z = s * half_range;
  if (std::abs(z) > 0.1) {
    return 1.0 - std::exp(z - s) * one_minus_exp(2.0 * z) / (2.0 * z);
  }
  // The series of log(sinh z / z).
  const Complex square = z * z;
  return one_minus_exp(s -
                       square * (1.0 / 6 - square * (1.0 / 180 - square * (1.0 / 2835 - square / 37800.0))));
}

/// Of a law of mean 1.
Complex closed_transform(const Law& law, Complex s) {
  Complex total;
  switch (law.kind) {
    case LawKind::deterministic:
      return one_minus_exp(s);
    case LawKind::exponential:
    case LawKind::erlang:
    case LawKind::gamma:
      return one_minus_exp(log_one_plus(s * law.scv) / law.scv);
    case LawKind::uniform:
      return uniform_transform(uniform_half_range(law.scv), s);
    case LawKind::hyperexponential:
      for (const Branch& branch : hyperexponential_branches(law.scv)) {
        total += branch.probability * branch.mean * s / (1.0 + s * branch.mean);
      }
      return total;
    case LawKind::ge:
      return s / (1.0 + s / ge_alpha(law.scv));
    default:
      throw std::domain_error("an mmpp is not a service law");
  }
}

}  // namespace

Transform transform_of(const Law& law) {
  const auto rule = std::make_shared<const QuadratureRule>(rule_for(law));
  if (rule->empty()) {
    return [law](Complex s) { return closed_transform(law, s * law.mean); };
  }
  return [rule, mean = law.mean](Complex s) {
    const Complex upper(s.real() * mean, std::abs(s.imag()) * mean);
    Complex total;
    for (const QuadratureNode& node : *rule) {
      total += node.weight * one_minus_exp(upper * node.value);
    }
    return s.imag() < 0 ? std::conj(total) : total;
  };
}

bool needs_quadrature(const Law& law) {
  return rule_for(law).size() > 10;
}

Transform remembered(Transform transform) {
  return [transform = std::move(transform),
          known = std::make_shared<std::map<std::pair<double, double>, Complex>>()](Complex s) {
    const auto [entry, is_new] = known->try_emplace({s.real(), s.imag()});
    return is_new ? entry->second = transform(s) : entry->second;
  };
}

double largest_value(const Law& law) {
  if (law.kind == LawKind::empirical) {
    return law.mean * law.samples->back();
  }
  if (law.kind == LawKind::uniform) {
    return law.mean * (1 + uniform_half_range(law.scv));
  }
  return law.kind == LawKind::deterministic ? law.mean : HUGE_VAL;
}

double survival(const Law& law, double x) {
  if (x < 0 || law.mean == 0) {
    return x < 0 ? 1 : 0;
  }
  x /= law.mean;
  double total = 0;
  switch (law.kind) {
    case LawKind::deterministic:
      return x < 1 ? 1 : 0;
    case LawKind::exponential:
    case LawKind::erlang:
    case LawKind::gamma: {
      // Boost overflows on its way to 1 far below the mean of a narrow law.
      const bool far_below = x < 1 && std::log(x) - x + 1 < -50 * law.scv;
      using Double = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
      return far_below ? 1 : boost::math::gamma_q(1 / law.scv, x / law.scv, Double());
    }
    case LawKind::uniform:
      return std::clamp(0.5 - (x - 1) / (2 * uniform_half_range(law.scv)), 0.0, 1.0);
    case LawKind::lognormal: {
      const double sigma = lognormal_sigma(law.scv);
      return std::erfc((std::log(x) / sigma + sigma / 2) / std::numbers::sqrt2) / 2;
    }
    case LawKind::weibull: {
      const auto [shape, scale] = weibull_parameters(law.scv);
      return std::exp(-std::pow(x / scale, shape));
    }
    case LawKind::pareto: {
      const auto [shape, scale] = pareto_parameters(law.scv);
      return x < scale ? 1 : std::pow(scale / x, shape);
    }
    case LawKind::hyperexponential:
      for (const Branch& branch : hyperexponential_branches(law.scv)) {
        total += branch.probability * std::exp(-x / branch.mean);
      }
      return total;
    case LawKind::ge:
      return ge_alpha(law.scv) * std::exp(-x * ge_alpha(law.scv));
    case LawKind::empirical:
      return static_cast<double>(law.samples->end() - std::ranges::upper_bound(*law.samples, x)) /
             static_cast<double>(law.samples->size());
    case LawKind::mmpp:
      break;
  }
  throw std::domain_error("an mmpp is not a service law");
}

bool is_discrete(const Law& law) {
  return law.kind == LawKind::deterministic || law.kind == LawKind::empirical;
}

Law gamma_law(double mean, double scv) {
  return scv > 1e-6 ? Law{LawKind::gamma, mean, scv} : Law{LawKind::deterministic, mean, 0};
}

}  // namespace queuegrid
