#include "cli/run_scenarios.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <optional>

#include "cli/progress_line.hpp"
#include "model/text.hpp"
#include "validation/compare.hpp"
#include "validation/output.hpp"
#include "validation/output_file.hpp"

namespace queuegrid {
namespace {

/// The files of --out.
struct ResultFolder {
  explicit ResultFolder(const std::filesystem::path& folder)
      : json(made(folder) / "results.json", "--out"), csv(folder / "results.csv", "--out") {}

  static const std::filesystem::path& made(const std::filesystem::path& folder) {
    if (std::error_code error; !create_directories(folder, error) && error) {
      throw InputError({{"--out"},
                        fmt::format("cannot make the folder \"{}\": {}", folder.string(), error.message()),
                        "name a folder that you may write to"});
    }
    return folder;
  }

  OutputFile json;
  OutputFile csv;
};

Outcome run_one(const std::string& path, StudyOptions options, const std::string& log_path) {
  std::optional<OutputFile> log;
  if (!log_path.empty()) {
    log.emplace(log_path, "--job-log");
    options.simulation.job_log = [&](std::string_view rows) { log->append(rows); };
    options.outputs.push_back({log_path, {"--job-log"}});
  }
  ProgressLine line(printable(std::filesystem::path(path).filename().string()));
  options.simulation.progress = [&](const Progress& progress) { line.show(progress); };
  Outcome outcome = study(path, options);
  if (log && outcome.status == Status::ok) {
    log->commit();
  }
  return outcome;
}

std::string render(const std::vector<Outcome>& outcomes, const Arguments& arguments) {
  if (arguments.format == Format::table) {
    return to_table(outcomes, arguments.all);
  }
  return arguments.format == Format::json ? to_json(outcomes) : to_csv(outcomes);
}

}  // namespace

int run_scenarios(const Arguments& arguments) {
  std::optional<ResultFolder> folder;
  if (!arguments.out.empty()) {
    folder.emplace(arguments.out);
  }
  std::vector<Outcome> outcomes;
  for (const std::string& path : arguments.scenarios) {
    const Outcome& outcome = outcomes.emplace_back(run_one(path, arguments.study, arguments.job_log));
    if (outcome.status != Status::ok) {
      spdlog::error("{}", outcome.reason);
    }
    for (const std::string& note : outcome.notes) {
      if (arguments.format == Format::csv) {  // which has no place for them
        spdlog::warn("{}: note: {}", printable(path), printable(note));
      }
    }
  }
  compare(outcomes);
  std::cout << render(outcomes, arguments) << std::flush;
  // Earlier results are not replaced by a run that has none.
  if (folder && std::ranges::find(outcomes, Status::ok, &Outcome::status) != outcomes.end()) {
    folder->json.append(to_json(outcomes));
    folder->csv.append(to_csv(outcomes));
    folder->json.commit();
    folder->csv.commit();
  }
  if (!std::cout) {
    throw RunError("cannot write the results to standard output");
  }
  return exit_status(outcomes);
}

}  // namespace queuegrid
