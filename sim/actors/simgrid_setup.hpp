#pragma once

#include <simgrid/forward.h>

#include <cstddef>
#include <string>

namespace queuegrid {

/// Makes this process's one SimGrid engine, set up for queueing work. Call it only in a worker: a second
/// engine in a process computes wrongly, so this one is never destroyed. `actors` is how many there may be.
simgrid::s4u::Engine& start_simgrid(std::size_t actors);

/// Loads a platform from its text.
void load_platform_text(simgrid::s4u::Engine& engine, const std::string& xml);

}  // namespace queuegrid
