#pragma once

// Loads job lists: CSV files of recorded jobs that a source replays.

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Loads the job list of every source that names one, and notes anything that it had to rearrange.
void load_job_lists(Scenario& scenario);

}  // namespace queuegrid
