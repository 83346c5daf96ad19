#include "validation/load.hpp"

#include "model/placement.hpp"
#include "model/stability.hpp"
#include "sim/actors/platform_loader.hpp"
#include "traces/job_list.hpp"

namespace queuegrid {

Scenario load_scenario(const std::filesystem::path& path, const std::vector<Override>& overrides) {
  Scenario scenario = read_scenario(path, overrides);
  load_job_lists(scenario);
  load_platform(scenario);
  place_vms(scenario);
  require_steady_state(scenario);
  return scenario;
}

}  // namespace queuegrid
