#include "model/system/balancing.hpp"

namespace queuegrid {

const std::vector<RuleTraits>& rules() {
#define QUEUEGRID_TRAITS(id, ...) {__VA_ARGS__},
  static const std::vector<RuleTraits> all{QUEUEGRID_RULES(QUEUEGRID_TRAITS)};
#undef QUEUEGRID_TRAITS
  return all;
}

std::string_view name_of(Rule rule) {
  return rules().at(static_cast<std::size_t>(rule)).name;
}

bool is_analysed(Rule rule) {
  return rules().at(static_cast<std::size_t>(rule)).analysed;
}

}  // namespace queuegrid
