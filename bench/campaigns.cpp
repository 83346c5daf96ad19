// What a campaign costs beyond its simulations.

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "bench/harness.hpp"
#include "validation/files/output_file.hpp"

namespace queuegrid {
namespace {

namespace fs = std::filesystem;

struct Costs {
  Cost first;
  Cost resumed;
  double report_megabytes = 0;
};

/// Each point is as short a run as there can be, and all of its time counts as overhead.
Costs measure_campaign(const fs::path& folder, int points, const char* engine = "direct") {
  make_folder(folder);
  write_file(folder / "scenario.toml", one_vm(rate_law("exponential", 1), rate_law("exponential", 1)));
  write_file(folder / "campaign.toml", fmt::format(R"(scenario = "scenario.toml"
    set = {{ "run.jobs" = 20, "app.waiting_room" = 0 }}
    [vary]
    "app.cores" = {{ from = 1, to = 10 }}
    "web.arrivals.rate" = {{ from = 0.1, to = 0.5, count = {} }})",
                                                   points / 10));
  const Workload campaign = [&] {
    run_queuegrid({"campaign", (folder / "campaign.toml").string(), "--out", (folder / "out").string(),
                   "--engine", engine});
    return points;
  };
  Costs costs{.first = measure({campaign}, 1).front()};
  costs.resumed = measure({campaign}, 3).front();
  costs.report_megabytes = static_cast<double>(file_size(folder / "out/report.html")) / 1e6;
  return costs;
}

int run() {
  const fs::path folder = make_temporary_folder();
  const Costs small = measure_campaign(folder / "small", 2'000);
  const Costs large = measure_campaign(folder / "large", 10'000);
  const Costs on_simgrid = measure_campaign(folder / "simgrid", 100, "simgrid");
  remove_all(folder);
  Scoreboard board;
  board.at_most("CPU milliseconds for each of 10,000 points", 1e3 * large.first.per_job(), 20,
                fmt::format("{:.1f} s in all", large.first.wall_seconds));
  board.show("the same for 100 points on SimGrid", 1e3 * on_simgrid.first.per_job(),
             "which starts anew for each replication");
  board.at_most("seconds to resume it when finished", large.resumed.wall_seconds, 5);
  board.at_most("time of 10,000 points over 2,000", large.first.cpu_seconds / small.first.cpu_seconds, 6);
  board.at_most("the same for resuming", large.resumed.cpu_seconds / small.resumed.cpu_seconds, 6);
  board.at_most(
      "the same for peak memory", large.first.peak_megabytes / small.first.peak_megabytes, 5,
      fmt::format("{:.0f} MB and {:.0f} MB", large.first.peak_megabytes, small.first.peak_megabytes));
  board.at_most("megabytes of its report", large.report_megabytes, 10);
  return board.exit_status();
}

}  // namespace
}  // namespace queuegrid

int main() {
  return queuegrid::guarded(queuegrid::run);
}
