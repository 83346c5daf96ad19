#include "model/scenario.hpp"

#include <algorithm>
#include <cmath>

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

const std::string& host_of(const Scenario& scenario, const Source& source) {
  return source.host ? source.host->name : scenario.vms[source.vm].seats.front().host;
}

bool crosses_platform(const Scenario& scenario, const Source& source) {
  return source.sized_at && std::ranges::any_of(scenario.vms[source.vm].seats, [&](const Seat& seat) {
           return seat.host != host_of(scenario, source);
         });
}

bool travels(const Scenario& scenario, const Source& source) {
  return source.channel || crosses_platform(scenario, source);
}

bool has_deadline(const Source& source) {
  return source.deadline != never || (source.list && source.list->has_deadlines);
}

bool fluid_makes_one_pass(const Scenario& scenario) {
  return std::ranges::any_of(scenario.devices,
                             [&](const Device& device) { return !scenario.channels[device.channel].loops; });
}

bool fluid_runs_once(const Scenario& scenario) {
  const auto period = [&](const Device& device) {
    const Channel& channel = scenario.channels[device.channel];
    return channel.replayed ? duration_of(*channel.trace) : never;
  };
  return fluid_makes_one_pass(scenario) || std::ranges::all_of(scenario.devices, [&](const Device& device) {
           return period(device) != never &&
                  std::abs(period(device) - period(scenario.devices.front())) <= 1e-10 * period(device);
         });
}

bool replays_job_list(const Scenario& scenario) {
  return std::ranges::any_of(scenario.sources,
                             [](const Source& source) { return source.job_file.has_value(); });
}

}  // namespace queuegrid
