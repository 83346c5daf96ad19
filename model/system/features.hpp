#pragma once

// Features: the things that a scenario can use beyond one source of Poisson jobs at one FCFS core.
//
// Each predictor lists the features that it understands. Any other silences it or weakens its result, so a
// formula is never `exact` for a system with something that its author did not know of. features.cpp names
// every field of the scenario's types, so a new key does not compile until it has been given a feature there.

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>

#include "model/system/scenario.hpp"

namespace queuegrid {

enum class Feature : std::uint8_t {
  // Of one queue.
  finite_room,
  several_cores,
  several_classes,
  processor_sharing,
  head_of_line_sharing,
  priorities,
  deadline_order,
  other_discipline,
  // Of the way to it.
  other_laws,
  copies,
  routing,
  balancer,
  other_policy,
  stale_view,
  replicas,
  scheduler_tier,
  deadlines,
  job_list,
  channel,
  fluid,
  // Of the hardware.
  links,
  varying_hardware,
  failures,
};

/// For a note, as in "the system has ...".
[[nodiscard]] std::string_view describe(Feature feature);

class Features {
 public:
  constexpr Features() = default;
  constexpr Features(std::initializer_list<Feature> features) {
    for (const Feature feature : features) {
      add_if(true, feature);
    }
  }

  constexpr void add_if(bool used, Feature feature) {
    bits_ |= static_cast<std::uint64_t>(used) << static_cast<unsigned>(feature);
  }

  [[nodiscard]] constexpr Features operator|(Features other) const {
    other.bits_ |= bits_;
    return other;
  }

  [[nodiscard]] constexpr Features without(Features other) const {
    other.bits_ = bits_ & ~other.bits_;
    return other;
  }

  /// Nothing if there is none.
  [[nodiscard]] std::optional<Feature> first() const;

  bool operator==(const Features&) const = default;

 private:
  std::uint64_t bits_ = 0;
};

[[nodiscard]] Features features_of(Discipline discipline);

/// Of the VM itself, and of the sources whose jobs reach it.
[[nodiscard]] Features features_at(const Scenario& scenario, const Vm& vm);

/// Of all its parts. Those of the hardware are known once it is placed.
[[nodiscard]] Features features_of(const Scenario& scenario);

}  // namespace queuegrid
