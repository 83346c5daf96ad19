#pragma once

// The disciplines: the orders in which a VM can serve its jobs, and what the rest of the program may assume
// of each.

#include <cstdint>
#include <string_view>
#include <vector>

// A row has a discipline's enumerator and then its DisciplineTraits. Its policy is the function
// make_ENUMERATOR in sim/policy/. Add new rows at the end, since the enumerators are released.
// clang-format off
#define QUEUEGRID_DISCIPLINES(ROW) \
  ROW(fcfs, .name = "fcfs") \
  ROW(ps, .name = "ps", .shares = true) \
  ROW(gps, .name = "gps", .head_of_line = true, .shares = true) \
  ROW(weighted_pps, .name = "weighted-pps", .head_of_line = true, .shares = true) \
  ROW(priority, .name = "priority", .by_priority = true) \
  ROW(preemptive_priority, .name = "preemptive-priority", .by_priority = true, .preempts = true) \
  ROW(edf, .name = "edf", .by_deadline = true, .preempts = true) \
  ROW(deadline, .name = "deadline", .by_deadline = true, .preempts = true) \
  /* end of the list */
// clang-format on

namespace queuegrid {

#define QUEUEGRID_ENUMERATOR(id, ...) id,
enum class Discipline : std::uint8_t { QUEUEGRID_DISCIPLINES(QUEUEGRID_ENUMERATOR) };
#undef QUEUEGRID_ENUMERATOR

struct DisciplineTraits {
  Discipline discipline;
  std::string_view name;
  /// Serves only the first job of each class, by the classes' weights. A class then gets at most one core.
  bool head_of_line = false;
  bool shares = false;  ///< otherwise each job in service holds a core
  bool by_priority = false;
  bool by_deadline = false;
  bool preempts = false;
};

[[nodiscard]] const std::vector<DisciplineTraits>& disciplines();
[[nodiscard]] const DisciplineTraits& traits_of(Discipline discipline);

}  // namespace queuegrid
