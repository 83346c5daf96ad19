#include "sim/balancers/chooser.hpp"

#include <array>

namespace queuegrid {

std::unique_ptr<Chooser> make_chooser(const ChooserSetup& setup) {
#define QUEUEGRID_FACTORY(id, ...) make_##id,
  constexpr std::array factories{QUEUEGRID_RULES(QUEUEGRID_FACTORY)};
#undef QUEUEGRID_FACTORY
  return factories.at(static_cast<std::size_t>(setup.balancing.rule))(setup);
}

}  // namespace queuegrid
