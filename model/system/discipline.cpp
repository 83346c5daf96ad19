#include "model/system/discipline.hpp"

#include <algorithm>

namespace queuegrid {

const std::vector<DisciplineTraits>& disciplines() {
  static const std::vector<DisciplineTraits> all{
      {.discipline = Discipline::fcfs, .name = "fcfs"},
      {.discipline = Discipline::ps, .name = "ps", .shares = true},
      {.discipline = Discipline::gps, .name = "gps", .head_of_line = true, .shares = true},
      {.discipline = Discipline::weighted_pps, .name = "weighted-pps", .head_of_line = true, .shares = true},
      {.discipline = Discipline::priority, .name = "priority", .by_priority = true},
      {.discipline = Discipline::preemptive_priority,
       .name = "preemptive-priority",
       .by_priority = true,
       .preempts = true},
      {.discipline = Discipline::edf, .name = "edf", .by_deadline = true, .preempts = true},
      {.discipline = Discipline::deadline, .name = "deadline", .by_deadline = true, .preempts = true},
  };
  return all;
}

const DisciplineTraits& traits_of(Discipline discipline) {
  return *std::ranges::find(disciplines(), discipline, &DisciplineTraits::discipline);
}

}  // namespace queuegrid
