#pragma once

// Adds the choice between a static and a burstable instance, and its price, to the result of a sizing.

#include "validation/sizing/trials.hpp"

namespace queuegrid {

/// For an instance that was sized: adds its effective capacity and utilization, the cheaper kind of instance
/// and its price, as metrics and in words. Where the target is its mean response time, the fitted chain's and
/// the paper's answers stand beside them.
void add_offers(Trials& trials, const Scenario& scenario, const SizeRequest& request, bool simulates,
                Sizing& sizing, Outcome& outcome);

}  // namespace queuegrid
