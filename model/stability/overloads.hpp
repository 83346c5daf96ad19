#pragma once

// Whether a queue is overloaded at the rates that its scenario holds, and how to tell the user so.
//
// stability.cpp asks this twice: at the least rates that are possible, and at the most. An overload comes
// back as a Problem, with its cause and a fix.

#include <optional>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// A load meant as 1 can come out this far from it.
inline constexpr double load_rounding = 1e-12;

/// A load of exactly 1 makes a queue grow only if something in it is random.
[[nodiscard]] inline bool is_too_much(double load, bool periodic) {
  return periodic ? load > 1 + load_rounding : load >= 1 - load_rounding;
}

/// A finite room bounds a queue, and so does a host that fails again and again, or for good.
[[nodiscard]] bool is_bounded(const Scenario& scenario, const Vm& vm, std::size_t copy);

/// The share of the copy's capacity that is asked of it, or of the one core that a class can use if that is
/// more.
[[nodiscard]] double load_of(const Scenario& scenario, const Vm& vm, std::size_t copy);

/// The highest of those among the copies that are not bounded; 0 if all are.
[[nodiscard]] double highest_load(const Scenario& scenario, const Vm& vm);

/// With `at_least`, the rates are lower bounds and the message says so.
[[nodiscard]] std::optional<Problem> find_overload(const Scenario& scenario, const Vm& vm, bool periodic,
                                                   bool at_least);

/// A rule that samples its targets sends a job to the slowest whenever it draws no others, however long their
/// queues are. This finds a set of targets that cannot serve those jobs.
[[nodiscard]] std::optional<Problem> find_forced_overload(const Scenario& scenario, std::size_t balancer);

}  // namespace queuegrid
