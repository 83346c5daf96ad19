#pragma once

// Turns a scenario's description into the elements and sources of one replication.
//
// This is the one place where a run asks what kind of element a Vm describes. A new kind is a class in
// sim/elements/ and a line in `make_element`.

#include <memory>
#include <vector>

#include "sim/elements/open_source.hpp"

namespace queuegrid {

struct BuiltSystem {
  std::vector<std::unique_ptr<Element>> elements;
  std::vector<std::unique_ptr<OpenSource>> sources;  ///< in the scenario's order
};

/// Also makes the elements known to the context and its Router.
[[nodiscard]] BuiltSystem build_system(Context& context);

}  // namespace queuegrid
