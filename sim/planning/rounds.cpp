#include "sim/planning/rounds.hpp"

#include <algorithm>
#include <cmath>

namespace queuegrid {
namespace {

constexpr double least_replications = 8;

std::uint64_t even_count(double replications, double least, double most) {
  return 2 * static_cast<std::uint64_t>(std::clamp(replications, least, most) / 2);
}

}  // namespace

Round first_round(double jobs, double warm_up, bool phase_locked) {
  const auto total = static_cast<std::uint64_t>(jobs);
  const std::uint64_t replications =
      std::min(total, even_count(jobs / (4 * warm_up + 1), least_replications,
                                 phase_locked ? phase_draws : most_first_replications));
  const double length = jobs / static_cast<double>(replications);
  const double affordable = std::max(2 * length, least_jobs);
  return {.replications = replications,
          .warm_up = static_cast<std::uint64_t>(std::ceil(std::clamp(warm_up, length / 10, affordable))),
          .jobs = total};
}

Round further_round(const Round& first, double extra, std::uint64_t budget, bool phase_locked) {
  const double shortest = static_cast<double>(first.jobs) / static_cast<double>(first.replications);
  const double jobs = std::min(std::max(extra, 2 * shortest), static_cast<double>(budget));
  if (jobs < 2 * shortest) {
    return {};
  }
  const std::uint64_t replications =
      even_count(jobs / shortest, 2, phase_locked ? phase_draws : 2 * most_first_replications);
  const double length = phase_locked ? shortest : jobs / static_cast<double>(replications);
  return {.replications = replications,
          .warm_up = std::max(first.warm_up, static_cast<std::uint64_t>(length / 50)),
          .jobs = static_cast<std::uint64_t>(length * static_cast<double>(replications))};
}

}  // namespace queuegrid
