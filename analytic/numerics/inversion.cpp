#include "analytic/numerics/inversion.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <numbers>
#include <span>
#include <vector>

namespace queuegrid {
namespace {

/// The series repeats the tail after twice its range, damped by exp(-2 x this) = 1e-8.
constexpr double series_damping = 9.2;
constexpr std::size_t fewest_terms = 64;
constexpr std::size_t most_terms = 2048;

/// Falls from 1 to 0 over `count` terms, as the normal law's tail does.
const std::vector<double>& series_filter(std::size_t count) {
  static const auto filters = [] {
    std::map<std::size_t, std::vector<double>> all;
    for (std::size_t size = fewest_terms; size <= most_terms; size *= 2) {
      for (std::size_t term = 0; term < size; ++term) {
        all[size].push_back(std::erfc(11.5 * (static_cast<double>(term) / static_cast<double>(size) - 0.5)) /
                            2);
      }
    }
    return all;
  }();
  return filters.at(count);
}

/// At `place` times the series' range.
double sum_series(std::span<const Complex> terms, double place) {
  const std::vector<double>& filter = series_filter(terms.size());
  const Complex turn = std::polar(1.0, std::numbers::pi * place);
  Complex phase = 1;
  double total = -terms[0].real() / 2;
  for (std::size_t term = 0; term < terms.size(); ++term) {
    total += filter[term] * (terms[term] * phase).real();
    phase *= turn;
  }
  return std::exp(series_damping * place) * total;
}

}  // namespace

Tail inverted_tail(Transform transform, double at_zero) {
  return [transform = std::move(transform), at_zero,
          by_octave = std::make_shared<std::map<int, std::vector<Complex>>>()](double time) {
    if (time < 1e-100 || at_zero == 0) {
      return at_zero;
    }
    int octave = 0;
    const double place = std::frexp(time, &octave);
    std::vector<Complex>& terms = (*by_octave)[octave];
    double value = HUGE_VAL;
    for (std::size_t count = fewest_terms; count <= most_terms; count *= 2) {
      while (terms.size() < count) {
        const Complex s(series_damping, std::numbers::pi * static_cast<double>(terms.size()));
        terms.push_back(transform(s * std::ldexp(1.0, -octave)) / s);
      }
      const double before = std::exchange(value, sum_series({terms.data(), count}, place));
      if (std::abs(value - before) <= 1e-5 * value + 1e-10) {
        break;
      }
    }
    return std::clamp(value, 0.0, at_zero);
  };
}

TimeTails tails_of(const WaitLaw& wait, const Law& service) {
  // The jobs that do not wait would bring the service's jumps and corners into the series, so they are added
  // apart.
  const Tail of_those_that_wait = inverted_tail(
      [wait, serving = transform_of(service)](Complex s) {
        const Complex waiting = wait.transform(s);
        return waiting + serving(s) * (wait.probability - waiting);
      },
      wait.probability);
  return {inverted_tail(wait.transform, wait.probability),
          [of_those_that_wait, service, immediate = 1 - wait.probability](double time) {
            return of_those_that_wait(time) + immediate * survival(service, time);
          }};
}

}  // namespace queuegrid
