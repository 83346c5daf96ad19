#pragma once

// An approximation for the GE/G/m/m+r queue, from a Markov chain embedded just before each batch arrives.
//
// The method is Ben el aattar and Haqiq's, with the five repairs listed in docs/models/batch.md. It builds
// the banded transition matrix of the number present, and solves it by Grassmann-Taksar-Heyman elimination.
// The paper's own figures can be read from the same solution, for comparison.

#include <optional>

#include "analytic/formulas/batch_queue.hpp"

namespace queuegrid {

/// An approximation: the chain embedded just before batches, read out per task. The waiting room must be
/// finite. Nothing if the chain would take more than a few seconds.
[[nodiscard]] std::optional<BatchSolution> solve_batch_chain(const BatchQueue& queue);

/// The paper's own read-out of a solution, which counts batches where tasks are meant.
struct PublishedBatchFigures {
  double jobs = 0;                    ///< equation 15
  double response_time = 0;           ///< equation 16, first form; seconds
  double waiting_time = 0;            ///< equation 18; seconds
  double response_time_variance = 0;  ///< equations 18 and 19; s^2
  double immediate_service = 0;       ///< equation 20
  double blocking = 0;                ///< equation 21
};

[[nodiscard]] PublishedBatchFigures read_out_as_published(const BatchQueue& queue,
                                                          const BatchSolution& solution);

}  // namespace queuegrid
