#include "sim/policy/policy.hpp"

#include <algorithm>
#include <array>

namespace queuegrid {

const PolicyKind& policy_kind(Discipline discipline) {
  static constexpr std::array<PolicyKind, 4> kinds{{
      {.discipline = Discipline::fcfs, .lane_per_core = true, .make = make_fcfs},
      {.discipline = Discipline::ps, .lane_per_core = false, .make = make_processor_sharing},
      {.discipline = Discipline::gps, .lane_per_core = false, .make = make_gps},
      {.discipline = Discipline::weighted_pps, .lane_per_core = false, .make = make_weighted_pps},
  }};
  return *std::ranges::find(kinds, discipline, &PolicyKind::discipline);
}

std::size_t lanes_per_copy(const Vm& vm) {
  return policy_kind(vm.discipline).lane_per_core ? vm.cores : 1;
}

}  // namespace queuegrid
