#pragma once

// Reads a Markov-modulated rate from TOML, for a channel or for `mmpp` arrivals.

#include <string>
#include <vector>

#include "model/read/toml_fields.hpp"
#include "model/system/markov_chain.hpp"

namespace queuegrid {

/// Reads the keys `rates` and `generator`. Drops, with a note, the states that the chain leaves for good.
[[nodiscard]] ModulatedRate read_chain(const Fields& fields, Dimension dimension,
                                       std::vector<std::string>& notes);

}  // namespace queuegrid
