#pragma once

// Gives channels their queue fit, the Markov chain that keeps a trace's delay.
//
// traces/queue_fit.hpp finds the states. The last step needs the fluid formulas, and so it is taken here:
// the chain's clock is set so that the devices' mean backlog is that on the trace.

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Once the traces are loaded. Refuses `fit = "queue"` on a channel over which no device sends.
void fit_queues(Scenario& scenario);

}  // namespace queuegrid
