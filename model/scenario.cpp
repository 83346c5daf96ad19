#include "model/scenario.hpp"

#include <algorithm>

namespace queuegrid {

const std::vector<DisciplineTraits>& disciplines() {
  static const std::vector<DisciplineTraits> all{
      {.discipline = Discipline::fcfs, .name = "fcfs", .head_of_line = false},
      {.discipline = Discipline::ps, .name = "ps", .head_of_line = false},
      {.discipline = Discipline::gps, .name = "gps", .head_of_line = true},
      {.discipline = Discipline::weighted_pps, .name = "weighted-pps", .head_of_line = true},
  };
  return all;
}

const DisciplineTraits& traits_of(Discipline discipline) {
  return *std::ranges::find(disciplines(), discipline, &DisciplineTraits::discipline);
}

std::string copy_name(const Vm& vm, std::size_t copy) {
  return vm.name + "-" + std::to_string(copy);
}

double arrival_rate(const Source& source) {
  return source.job_file ? 0.0 : static_cast<double>(source.count) / source.arrivals.mean;
}

double offered_load(const Source& source, const Vm& vm, const Seat& seat) {
  const double work = source.work ? source.work->mean : 0.0;
  return arrival_rate(source) / static_cast<double>(vm.count) * work * (reference_speed / seat.speed);
}

bool has_deadline(const Source& source) {
  return source.deadline != never || (source.list && source.list->has_deadlines);
}

bool replays_job_list(const Scenario& scenario) {
  return std::ranges::any_of(scenario.sources,
                             [](const Source& source) { return source.job_file.has_value(); });
}

}  // namespace queuegrid
