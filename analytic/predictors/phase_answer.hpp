#pragma once

// Turns a solution of analytic/formulas/phase_queue.hpp into an answer, for the predictors that use it.

#include <string>

#include "analytic/predictors/predictor.hpp"

namespace queuegrid {

/// Adds the exact answer, or a note that it costs too much. `streams` has one for each class of the queue, or
/// one for all of them if each job's class is drawn independently.
void add_phase_answer(const std::string& method, const Queue& queue, const std::vector<PhaseStream>& streams,
                      Answers& answers);

}  // namespace queuegrid
