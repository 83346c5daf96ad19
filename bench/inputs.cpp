// What long inputs cost, and how soon one that is past a limit is refused.

#include <fmt/core.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <functional>
#include <random>
#include <utility>

#include "bench/harness.hpp"
#include "model/base/limits.hpp"
#include "validation/files/output_file.hpp"

namespace queuegrid {
namespace {

namespace fs = std::filesystem;

Workload command(const std::vector<std::string>& arguments, const std::string& refusal = "") {
  return [=] {
    run_queuegrid(arguments, refusal);
    return 1;
  };
}

/// `row` gives the text of each, by its index.
std::string write_rows(const std::string& name, const std::string& start, std::size_t rows,
                       const std::function<std::string(std::size_t)>& row, const std::string& end = "") {
  std::ofstream file(name);
  file << start;
  for (std::size_t index = 0; index < rows; ++index) {
    file << row(index);
  }
  file << end;
  return name;
}

void compare_sizes(Scoreboard& board, const char* what, const std::function<Workload(std::size_t)>& make) {
  const auto costs = measure({make(10'000'000), make(1'000'000)}, 2);
  board.at_most(fmt::format("{}: time, 1e7 rows over 1e6", what), costs[0].cpu_seconds / costs[1].cpu_seconds,
                12, fmt::format("{:.1f} s and {:.2f} s", costs[0].cpu_seconds, costs[1].cpu_seconds));
  board.at_most(fmt::format("{}: peak memory, 1e7 rows over 1e6", what),
                costs[0].peak_megabytes / costs[1].peak_megabytes, 12,
                fmt::format("{:.0f} MB and {:.0f} MB", costs[0].peak_megabytes, costs[1].peak_megabytes));
}

void long_files(Scoreboard& board) {
  std::mt19937_64 bits(1);
  const auto draw = [&] { return std::exponential_distribution()(bits); };
  compare_sizes(board, "job list", [&](std::size_t rows) {
    double time = 0;
    const std::string list =
        write_rows(fmt::format("jobs-{}.csv", rows), "arrival,work\n", rows, [&](std::size_t /*row*/) {
          time += draw();
          return fmt::format("{:.3f},{:.3f}\n", time, 0.8 * draw());
        });
    write_file(
        list + ".toml",
        fmt::format("source = [{{ name = 'jobs', to = 'app', file = '{}' }}]\nvm = [{{ name = 'app' }}]",
                    list));
    return command({"validate", list + ".toml", "--engine", "direct"});
  });
  compare_sizes(board, "trace", [&](std::size_t rows) {
    const std::string trace =
        write_rows(fmt::format("trace-{}.csv", rows), "time,rate (kbps)\n", rows,
                   [&](std::size_t row) { return fmt::format("{},{:.0f}\n", row, 5000 * draw()); });
    return command({"replay", trace, "--rate", "2Mbps", "--capacity", "3Mbps", "--engine", "direct"});
  });
}

/// Each file is as large as another limit lets it be, or past that.
void refusals(Scoreboard& board) {
  const auto repeat = [](const char* name, const std::string& start, const std::string& part,
                         std::size_t bytes, const std::string& end = "") {
    return write_rows(
        name, start, (bytes - 1000) / part.size(), [&](std::size_t /*row*/) { return part; }, end);
  };
  const auto sparse = [](const char* name, std::size_t bytes) {
    write_file(name, "");
    fs::resize_file(name, bytes + 1);
    return std::string(name);
  };
  write_file("s.toml", one_vm(rate_law("exponential", 1), rate_law("exponential", 2)));
  const auto platform = [](const std::string& file) {
    return std::vector<std::string>{"analyze", "s.toml", "--platform", file};
  };
  const std::string zone = "<platform version='4.1'><zone id='z' routing='Full'>";
  write_file("c.toml",
             "scenario = 's.toml'\n[vary]\n'run.seed' = { from = 1, to = 1e6 }\n'web.weight' = { from = 1, "
             "to = 1e6 }");
  write_file("hosts.xml", zone +
                              "<cluster id='c' prefix='' suffix='' radical='0-999999999' speed='1f' "
                              "bw='1Bps' lat='0s'/></zone></platform>");
  write_file("bins.txt", "1\n1e15\n");
  const std::vector<std::pair<const char*, Workload>> cases{
      {"size of a scenario", command({"analyze", sparse("large.toml", largest_toml_file)}, "larger than")},
      {"size of a trace", command({"fit", sparse("large.csv", largest_data_file)}, "larger than")},
      {"nesting in TOML", command({"analyze", repeat("deep.toml", "", "a.", largest_toml_file)}, "nested")},
      {"nesting in JSON", command({"fit", repeat("deep.json", "", "[", largest_platform_file)}, "nested")},
      {"nesting in XML", command(platform(write_rows(
                                     "deep.xml", zone, most_tags - 10,
                                     [](std::size_t row) { return row < most_tags / 2 - 5 ? "<a>" : "</a>"; },
                                     "</zone></platform>")),
                                 "nested")},
      {"tags", command(platform(repeat("tags.xml", zone, "<a/>", largest_platform_file)), "tags")},
      {"hosts", command(platform("hosts.xml"), "hosts")},
      {"elements",
       command({"analyze", repeat("many.toml", "", "[[vm]]\nname = 'app'\ncores = 4\n", largest_toml_file)},
               "elements")},
      {"states of a channel", command({"analyze", repeat("states.toml", "[[channel]]\nname = 'c'\nrates = [",
                                                         "'1.5Mbps', ", largest_toml_file, "]")},
                                      "at most 200")},
      {"bins of a trace", command({"fit", "bins.txt"}, "bins")},
      {"points", command({"campaign", "c.toml", "--dry-run"}, "points")},
  };
  for (const auto& [name, workload] : cases) {
    const Cost cost = measure({workload}, 3).front();
    board.at_most(fmt::format("seconds to refuse past the limit on {}", name), cost.wall_seconds, 1,
                  fmt::format("{:.0f} MB", cost.peak_megabytes));
  }
}

int run() {
  const fs::path folder = make_temporary_folder();
  current_path(folder);
  Scoreboard board;
  refusals(board);
  long_files(board);
  remove_all(folder);
  return board.exit_status();
}

}  // namespace
}  // namespace queuegrid

int main() {
  return queuegrid::guarded(queuegrid::run);
}
