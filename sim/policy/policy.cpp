#include "sim/policy/policy.hpp"

#include <array>

namespace queuegrid {

std::unique_ptr<Policy> make_policy(const Station& station, const Vm& vm, const Classes& classes) {
#define QUEUEGRID_FACTORY(id, ...) make_##id,
  constexpr std::array factories{QUEUEGRID_DISCIPLINES(QUEUEGRID_FACTORY)};
#undef QUEUEGRID_FACTORY
  return factories.at(static_cast<std::size_t>(vm.discipline))(station, vm, classes);
}

std::size_t lanes_per_copy(const Vm& vm) {
  return traits_of(vm.discipline).shares ? 1 : vm.cores;
}

}  // namespace queuegrid
