#pragma once

// The MAP/PH/c queue, FCFS, with or without a finite room, solved exactly by matrix-analytic methods.
//
// Arrivals and work both follow laws with phases, or the arrivals come in Poisson batches of geometric size.
// The Markov chain's level is the number present. Its phase is that of the arrivals, together with the number
// of busy servers in each phase of the work. docs/models/tails.md has the method.

#include <cstddef>
#include <optional>
#include <vector>

#include "analytic/numerics/tail.hpp"
#include "model/system/law.hpp"

namespace queuegrid {

/// Independent copies of a source, of whose jobs each comes here with the probability `share`.
struct PhaseStream {
  Law gaps;  ///< exponential, Erlang, hyperexponential or mmpp; or ge, for a lone stream with one copy and
             ///< all its jobs
  std::size_t copies = 1;
  double share = 1;
};

struct PhaseQueue {
  std::vector<PhaseStream> streams;
  Law service;  ///< seconds; exponential, Erlang or hyperexponential
  std::size_t servers = 1;
  std::optional<std::size_t> waiting_room;  ///< unlimited if absent
};

/// Of an accepted job, in seconds.
struct PhaseWait {
  double mean = 0;
  double variance = 0;
  TimeTails tails;  ///< empty if a very long room makes them too costly
};

/// Shares are per offered job.
struct PhaseStreamSolution {
  double blocking = 0;
  double immediate_service = 0;
  PhaseWait wait;
};

struct PhaseSolution {
  std::vector<PhaseStreamSolution> streams;
  StateLaw states;
  double waiting_jobs_variance = 0;
};

/// Whether the law can be a stream's gaps or, unless it is an mmpp, the service.
[[nodiscard]] bool has_phases(const Law& law);

/// Nothing if it would take more than a few seconds, or rounding would spoil it.
[[nodiscard]] std::optional<PhaseSolution> solve_phase_queue(const PhaseQueue& queue);

}  // namespace queuegrid
