#pragma once

// The Laplace transform and the tail of a law of work.

#include <complex>
#include <functional>

#include "model/system/law.hpp"

namespace queuegrid {

using Complex = std::complex<double>;

/// 1 - E[exp(-s X)] for Re s > 0. In this form it keeps its digits near s = 0.
using Transform = std::function<Complex(Complex)>;

/// Right to about 1e-15. An empirical law of over 500 values is first thinned to two for each 2% of its
/// range, which keep the mean and variance there. Not for mmpp.
[[nodiscard]] Transform transform_of(const Law& law);

/// Whether its transform is a sum over many points, in place of a closed form.
[[nodiscard]] bool needs_quadrature(const Law& law);

/// Keeps each value that it works out, for a costly transform that several inversions share.
[[nodiscard]] Transform remembered(Transform transform);

/// The most that it can be; infinite for most laws.
[[nodiscard]] double largest_value(const Law& law);

/// P(X > x). Not for mmpp.
[[nodiscard]] double survival(const Law& law, double x);

/// Whether its values are all atoms.
[[nodiscard]] bool is_discrete(const Law& law);

/// A gamma law, or with an scv of about 0 a fixed value.
[[nodiscard]] Law gamma_law(double mean, double scv);

}  // namespace queuegrid
