#pragma once

// The `size` command: finds the least amount of one resource that meets all targets.
//
// find_size() reads the scenario anew for each size that it tries. search.hpp chooses the sizes, and
// trials.hpp judges each by formula or by simulation. The result is an ordinary Outcome at the size found,
// with a Sizing that records the search.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "validation/run/load.hpp"
#include "validation/run/study.hpp"

namespace queuegrid {

struct SizeRequest {
  Reference key;                   ///< such as "app.cores"
  std::vector<Reference> targets;  ///< such as "app.response_time_p99<=2s"
  std::optional<Reference> most;   ///< the largest size to try, with its unit
  std::optional<Reference> prices;
};

/// Reads the scenario with these overrides after all others, and does not complete it.
using ScenarioReader = std::function<Scenario(const std::vector<Override>&)>;

/// Throws InputError if its targets or prices would be refused for any scenario.
void check_size_options(const SizeRequest& request);

/// Throws InputError if the request does not fit the scenario. It runs nothing.
void check_size_request(const ScenarioReader& read, const SizeRequest& request, PlatformCache& platforms);

/// The outcome at the least size that meets all targets, or at the best size if none does. Without
/// `options.simulate`, approximations decide too. Throws like study_scenario. See docs/sizing.md.
[[nodiscard]] Outcome find_size(const ScenarioReader& read, const SizeRequest& request,
                                const StudyOptions& options, PlatformCache& platforms);

}  // namespace queuegrid
