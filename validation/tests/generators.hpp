#pragma once

// Random laws and disciplines for the property tests, which run generated scenarios under RapidCheck.

#include <rapidcheck.h>

#include "validation/tests/support.hpp"

namespace queuegrid {

template <class Value>
Value one_of(const std::vector<Value>& choices) {
  return *rc::gen::resize(100, rc::gen::elementOf(choices));
}

inline int from_to(int low, int high) {
  return *rc::gen::resize(100, rc::gen::inRange(low, high + 1));
}

/// With `lattice`, only multiples of a tenth, so that many events fall together.
inline std::string any_law(double mean, bool lattice, bool for_arrivals) {
  const std::string constant = fmt::format("'{}s'", mean);
  const std::string empirical = fmt::format("{{ law = 'empirical', file = 'samples.csv', mean = {} }}", mean);
  if (lattice) {
    return one_of<std::string>({constant, constant, empirical});
  }
  const std::string modulated = fmt::format(
      "{{ law = 'mmpp', rates = [{}, {}], generator = [[-1, 1], [1, -1]] }}", 0.5 / mean, 1.5 / mean);
  return one_of<std::string>(
      {constant, empirical, exponential(mean), law("uniform", mean, 0.2), law("erlang", mean, 0.25),
       law("gamma", mean, 2), law("lognormal", mean, 2), law("weibull", mean, 0.5), law("pareto", mean, 0.1),
       law("hyperexponential", mean, 3), law("ge", mean, 3), for_arrivals ? modulated : law("ge", mean, 9)});
}

inline std::string any_discipline() {
  return one_of<std::string>(
      {"fcfs", "ps", "gps", "weighted-pps", "priority", "preemptive-priority", "edf", "deadline"});
}

template <class Property>
bool holds(const Property& property) {
  // RC_PARAMS in the environment asks for another seed or more cases.
  setenv("RC_PARAMS", "seed=1 max_success=150 noshrink=1", 0);
  return rc::check(property);
}

}  // namespace queuegrid
