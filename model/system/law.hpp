#pragma once

// Laws: the distributions of the gaps between arrivals, and of work.
//
// A law is given by its family, mean and scv (variance over squared mean). This header has its moments and
// each family's own parameters; sim/random/ draws from it.

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "model/system/markov_chain.hpp"

namespace queuegrid {

enum class LawKind : std::uint8_t {
  exponential,
  deterministic,
  uniform,
  erlang,
  gamma,
  lognormal,
  weibull,
  pareto,
  hyperexponential,
  ge,
  empirical,
  mmpp,
};

/// The law of the gaps between arrivals, or of work.
struct Law {
  LawKind kind = LawKind::exponential;
  double mean = 1;  ///< seconds
  double scv = 1;   ///< variance / mean^2; for mmpp, the long-run index of dispersion
  std::shared_ptr<const std::vector<double>> samples;  ///< empirical: ascending, divided by their mean
  std::shared_ptr<const ModulatedRate> modulation;     ///< mmpp
};

/// Each of `values` with equal probability. Their mean must be positive.
[[nodiscard]] Law empirical_law(std::vector<double> values);

/// The gaps of a Markov-modulated Poisson process.
[[nodiscard]] Law mmpp_law(ModulatedRate modulation);

/// The law of `factor` times the value. Not for mmpp.
[[nodiscard]] Law scaled(Law law, double factor);

/// Also true for the families that contain the exponential law, at scv 1.
[[nodiscard]] bool is_exponential(const Law& law);

/// Whether these gaps make a Poisson stream of batches of geometric size, single jobs included.
[[nodiscard]] bool has_poisson_batches(const Law& gaps);

[[nodiscard]] bool same_law(const Law& first, const Law& second);

/// E[X^order]; infinite where it does not exist. Not for mmpp.
[[nodiscard]] double moment(const Law& law, int order);

// Each family's own parameters, for mean 1 and the given scv.

[[nodiscard]] double uniform_half_range(double scv);
/// The standard deviation of the logarithm.
[[nodiscard]] double lognormal_sigma(double scv);
/// The probability that a gap is not zero, which is also the probability that a batch ends.
[[nodiscard]] double ge_alpha(double scv);

struct ShapeAndScale {
  double shape;
  double scale;
};
[[nodiscard]] ShapeAndScale weibull_parameters(double scv);
/// Of the first kind: `scale` is the least value.
[[nodiscard]] ShapeAndScale pareto_parameters(double scv);

struct Branch {
  double probability;
  double mean;
};
/// Two exponential branches that each carry half of the mean.
[[nodiscard]] std::array<Branch, 2> hyperexponential_branches(double scv);

}  // namespace queuegrid
