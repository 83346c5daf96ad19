#pragma once

// Fits a Markov chain to a throughput trace so that it keeps the trace's delay.
//
// A chain of rates alone forgets how long a fade has lasted, which is what makes the delay. This fit runs the
// trace through a queue that fills at the devices' rate, and lets each state stand for a level of the rate
// and a level of that backlog. docs/traces.md has the method and its measured error.

#include "model/system/channel.hpp"

namespace queuegrid {

struct QueueFit {
  ModulatedRate chain;  ///< of at most 15 states, with the mean rate of the trace's loop
  double backlog = 0;   ///< the mean on the looped trace, in bits; 0 if it grows without bound
};

/// `input` is what the devices offload, in bits per second. Some rate of the trace must be above 0.
[[nodiscard]] QueueFit fit_queue(const Trace& trace, double input);

}  // namespace queuegrid
