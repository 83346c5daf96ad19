#include "model/system/balancing.hpp"

#include <array>

namespace queuegrid {

std::string_view name_of(Rule rule) {
  constexpr std::array names{"random",     "round-robin", "shortest-queue", "power-of-d",
                             "least-work", "idle-queue",  "locality"};
  return names.at(static_cast<std::size_t>(rule));
}

}  // namespace queuegrid
