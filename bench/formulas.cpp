// How long `analyze` takes on the systems with exact distributions, start-up included.

#include <fmt/core.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "bench/harness.hpp"
#include "validation/files/output_file.hpp"

namespace queuegrid {
namespace {

double seconds_to_analyze(const std::string& scenario) {
  const std::filesystem::path folder = make_temporary_folder();
  const std::string file = (folder / "scenario.toml").string();
  write_file(file, scenario);
  const Workload analyze = [&] {
    run_queuegrid({"analyze", file});
    return 1;
  };
  const double seconds = measure({analyze}, 3).front().wall_seconds;
  remove_all(folder);
  return seconds;
}

void reference_cases(Scoreboard& board) {
  const std::filesystem::path path = shared_data() / "reference/tails.json";
  if (!exists(path)) {
    std::cout << "reference cases: skipped, since there is no " << path.string() << '\n';
    return;
  }
  for (const nlohmann::json& entry : nlohmann::json::parse(std::ifstream(path))) {
    board.at_most("seconds to analyze " + entry["name"].get<std::string>(),
                  seconds_to_analyze(entry["scenario"]), 2);
  }
}

/// Near the sizes past which the methods skip.
void large_cases(Scoreboard& board) {
  const auto queue = [](const std::string& gaps, double gap_scv, const std::string& work, double work_scv,
                        int cores, const std::string& keys = "") {
    return one_vm(rate_law(gaps, 0.9 * cores, gap_scv), rate_law(work, 1, work_scv),
                  fmt::format("cores = {}\n{}", cores, keys));
  };
  for (const auto& [name, scenario] : std::vector<std::pair<std::string, std::string>>{
           {"M/D/1000", queue("exponential", 1, "deterministic", 0, 1000)},
           {"H2/M/1000", queue("hyperexponential", 4, "exponential", 1, 1000)},
           {"H2/E2/64", queue("hyperexponential", 4, "erlang", 0.5, 64)},
           {"M/E4/8", queue("exponential", 1, "erlang", 0.25, 8)},
           {"GE/E2/32/232", queue("ge", 3, "erlang", 0.5, 32, "waiting_room = 200")},
           {"M/Pareto/1", queue("exponential", 1, "pareto", 3, 1)}}) {
    board.show("seconds to analyze " + name, seconds_to_analyze(scenario));
  }
}

int run() {
  Scoreboard board;
  reference_cases(board);
  large_cases(board);
  return board.exit_status();
}

}  // namespace
}  // namespace queuegrid

int main() {
  return queuegrid::guarded(queuegrid::run);
}
