#pragma once

// How a simulation's jobs are divided into rounds of replications.
//
// Each replication pays for its own warm-up, so there are more of them where that is cheap. run_experiment()
// starts with first_round(), and asks for a further_round() while it needs more jobs.

#include <cstdint>

namespace queuegrid {

inline constexpr double least_jobs = 20'000;
inline constexpr double most_first_replications = 32;

/// Replications that a phase-locked run wants, since each shows it just one set of phases.
inline constexpr double phase_draws = 1024;

/// Replications to run together.
struct Round {
  std::uint64_t replications = 0;
  std::uint64_t warm_up = 0;  ///< in each
  std::uint64_t jobs = 0;     ///< over all of them
};

/// Splits `jobs` into 8 to 32 replications, or to `phase_draws`: more where warm-up is cheap. It gets less
/// than the `warm_up` asked for if that would cost far more than the jobs measured.
[[nodiscard]] Round first_round(double jobs, double warm_up, bool phase_locked);

/// Adds about `extra` jobs, and at most `budget`, in replications no shorter than the first round's.
/// It has no replications if the budget does not allow that.
[[nodiscard]] Round further_round(const Round& first, double extra, std::uint64_t budget, bool phase_locked);

}  // namespace queuegrid
