#pragma once

// Whether the queues in front of channels and instances have a steady state.

#include <string>
#include <vector>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Throws UnstableError if one surely has none, and returns those that may have none.
[[nodiscard]] std::vector<Doubt> check_channels_and_instances(const Scenario& scenario);

/// A rate in bit/s, for a message.
[[nodiscard]] std::string throughput_text(double rate);

}  // namespace queuegrid
