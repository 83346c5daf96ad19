#pragma once

// Turns the Laplace transform of a time back into its tail.
//
// The method is the Fourier series of Abate and Whitt, "Numerical Inversion of Laplace Transforms of
// Probability Distributions", with a smooth filter in place of Euler's summation. The filter lets one set of
// terms serve all times within a factor 2, so the many values that a percentile takes cost few transforms.

#include "analytic/numerics/law_transform.hpp"
#include "analytic/numerics/tail.hpp"

namespace queuegrid {

/// Rounding leaves an inverted tail an error of about 1e-11, so smaller probabilities than this are not used.
inline constexpr double least_inverted_tail = 1e-7;

/// The tail of a time that is above 0 with probability `at_zero`, and has no atom there. Terms are added
/// until it moves by less than 1e-5 of itself. At a corner of the tail it may end 1e-4 off.
[[nodiscard]] Tail inverted_tail(Transform transform, double at_zero);

/// A wait that has no atom but at 0.
struct WaitLaw {
  double probability = 0;  ///< that it is above 0
  Transform transform;
};

/// Of that wait, and of its sum with an independent service.
[[nodiscard]] TimeTails tails_of(const WaitLaw& wait, const Law& service);

}  // namespace queuegrid
