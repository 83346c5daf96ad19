#pragma once

// Starts SimGrid's engine with queuegrid's settings, and loads a platform into it.

#include <simgrid/forward.h>

#include <cstddef>
#include <string>
#include <vector>

namespace queuegrid {

/// Makes this process's one SimGrid engine, set up for queueing work. Call it only in a worker: a second
/// engine in a process computes wrongly, so this one is never destroyed. `many_actors` is for more than
/// 25,000. `settings`, as KEY:VALUE, replace ours.
simgrid::s4u::Engine& start_simgrid(bool many_actors, const std::vector<std::string>& settings = {});

/// Loads a platform from what stands inside its <platform>. Line numbers stay as they are.
void load_platform_text(simgrid::s4u::Engine& engine, const std::string& xml);

}  // namespace queuegrid
