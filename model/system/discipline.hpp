#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace queuegrid {

enum class Discipline : std::uint8_t {
  fcfs,
  ps,
  gps,
  weighted_pps,
  priority,
  preemptive_priority,
  edf,
  deadline,
};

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
