#include "model/system/discipline.hpp"

namespace queuegrid {

const std::vector<DisciplineTraits>& disciplines() {
#define QUEUEGRID_TRAITS(id, ...) {.discipline = Discipline::id, __VA_ARGS__},
  static const std::vector<DisciplineTraits> all{QUEUEGRID_DISCIPLINES(QUEUEGRID_TRAITS)};
#undef QUEUEGRID_TRAITS
  return all;
}

const DisciplineTraits& traits_of(Discipline discipline) {
  return disciplines().at(static_cast<std::size_t>(discipline));
}

}  // namespace queuegrid
