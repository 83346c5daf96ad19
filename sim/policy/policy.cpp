#include "sim/policy/policy.hpp"

#include <map>

namespace queuegrid {

std::unique_ptr<Policy> make_policy(const Station& station, const Vm& vm, const Classes& classes) {
  static const std::map<Discipline, MakePolicy*> factories{
      {Discipline::fcfs, make_fcfs},         {Discipline::ps, make_processor_sharing},
      {Discipline::gps, make_gps},           {Discipline::weighted_pps, make_weighted_pps},
      {Discipline::priority, make_priority}, {Discipline::preemptive_priority, make_priority},
      {Discipline::edf, make_edf},           {Discipline::deadline, make_deadline},
  };
  return factories.at(vm.discipline)(station, vm, classes);
}

std::size_t lanes_per_copy(const Vm& vm) {
  return traits_of(vm.discipline).shares ? 1 : vm.cores;
}

}  // namespace queuegrid
