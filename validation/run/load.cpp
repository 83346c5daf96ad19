#include "validation/run/load.hpp"

#include <algorithm>

#include "analytic/network/exact_losses.hpp"
#include "model/placement/balancer_notes.hpp"
#include "model/placement/placement.hpp"
#include "model/stability/stability.hpp"
#include "model/traffic/hardware_notes.hpp"
#include "model/traffic/links.hpp"
#include "model/traffic/traffic.hpp"
#include "sim/actors/platform_loader.hpp"
#include "traces/channels.hpp"
#include "traces/job_list.hpp"
#include "validation/run/queue_fits.hpp"

namespace queuegrid {
namespace {

/// A refusal shows no notes, yet a file that was meant another way may be why the system is unstable.
std::vector<Doubt> check_steady_state(const Scenario& scenario) {
  try {
    return require_steady_state(scenario);
  } catch (const UnstableError& error) {
    Problem problem = error.problem();
    for (const std::string& note : scenario.notes) {
      if (note.starts_with("The trace of ") ||
          std::ranges::any_of(scenario.inputs, [&](const std::string& file) {
            return note.find(file) != std::string::npos;
          })) {
        problem.fix += (problem.fix.ends_with('.') ? " Note: " : ". Note: ") + note;
      }
    }
    throw UnstableError(std::move(problem));
  }
}

}  // namespace

void PlatformCache::load(Scenario& scenario) {
  if (!scenario.platform_file) {
    return;
  }
  const std::string& path = scenario.platform_file->name;
  if (!known_.contains(path)) {
    Scenario bare{.platform_file = scenario.platform_file};
    load_platform(bare);
    known_.emplace(path, std::move(bare));
  }
  const Scenario& bare = known_.at(path);
  scenario.platform = bare.platform;
  scenario.notes.insert(scenario.notes.end(), bare.notes.begin(), bare.notes.end());
}

Scenario complete_scenario(Scenario scenario, PlatformCache* platforms) {
  load_job_lists(scenario);
  load_traces(scenario);
  fit_queues(scenario);
  PlatformCache once;
  (platforms != nullptr ? *platforms : once).load(scenario);
  place_vms(scenario);
  solve_traffic(scenario);
  find_routes(scenario);
  note_hardware(scenario);
  note_balancers(scenario);
  scenario.doubts = check_steady_state(scenario);
  if (!scenario.doubts.empty() && find_exact_losses(scenario)) {
    solve_traffic(scenario);
    recount_link_traffic(scenario);
    scenario.doubts = check_steady_state(scenario);
  }
  return scenario;
}

Scenario load_scenario(const std::filesystem::path& path, const std::vector<Override>& overrides) {
  return complete_scenario(read_scenario(path, overrides));
}

}  // namespace queuegrid
