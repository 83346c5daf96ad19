#pragma once

#include <string>
#include <vector>

#include "model/system/markov_chain.hpp"
#include "model/read/toml_fields.hpp"

namespace queuegrid {

/// Reads the keys `rates` and `generator`. Drops, with a note, the states that the chain leaves for good.
[[nodiscard]] ModulatedRate read_chain(const Fields& fields, Dimension dimension,
                                       std::vector<std::string>& notes);

}  // namespace queuegrid
