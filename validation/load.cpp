#include "validation/load.hpp"

#include "model/placement.hpp"
#include "model/stability.hpp"
#include "model/traffic.hpp"
#include "sim/actors/platform_loader.hpp"
#include "traces/channels.hpp"
#include "traces/job_list.hpp"

namespace queuegrid {

Scenario complete_scenario(Scenario scenario) {
  load_job_lists(scenario);
  load_traces(scenario);
  load_platform(scenario);
  place_vms(scenario);
  solve_traffic(scenario);
  find_routes(scenario);
  require_steady_state(scenario);
  return scenario;
}

Scenario load_scenario(const std::filesystem::path& path, const std::vector<Override>& overrides) {
  return complete_scenario(read_scenario(path, overrides));
}

}  // namespace queuegrid
