#include "sim/direct/engine.hpp"

namespace queuegrid {

[[gnu::flatten]] void run_directly(Replication& replication) {
  const Calendar& arrivals = replication.arrivals();
  const Calendar& departures = replication.lanes().due();
  while (!replication.finished()) {
    if (departures.earliest() < arrivals.earliest()) {
      replication.settle(departures.earliest());
    } else if (arrivals.earliest() != never) {
      replication.admit(arrivals.earliest());
    } else {
      throw RunError("the simulation deadlocked: jobs remain, but nothing more will happen");
    }
  }
}

void run_directly(FluidRun& run) {
  while (!run.finished()) {
    run.advance(run.outflows());
  }
}

}  // namespace queuegrid
