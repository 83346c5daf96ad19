#include "cli/run_command.hpp"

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
#include "validation/replay.hpp"

namespace queuegrid {
namespace {

/// The files of --out.
struct ResultFolder {
  explicit ResultFolder(const std::filesystem::path& folder)
      : json(made(folder) / "results.json", "--out"), csv(folder / "results.csv", "--out") {}

  static std::filesystem::path made(const std::filesystem::path& folder) {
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

Outcome run_one(const std::string& path, const Arguments& arguments) {
  StudyOptions options = arguments.study;
  const std::string& log_path = arguments.job_log;
  std::optional<OutputFile> log;
  if (!log_path.empty()) {
    log.emplace(log_path, "--job-log");
    options.simulation.job_log = [&](std::string_view rows) { log->append(rows); };
    options.outputs.push_back({log_path, {"--job-log"}});
  }
  ProgressLine line(printable(std::filesystem::path(path).filename().string()));
  options.simulation.progress = [&](const Progress& progress) { line.show(progress); };
  Outcome outcome = arguments.input == Input::traces ? replay(path, options) : study(path, options);
  if (log && outcome.status == Status::ok) {
    log->commit();
  }
  return outcome;
}

void print(const std::string& text) {
  if (!(std::cout << text << std::flush)) {
    throw RunError("cannot write the results to standard output");
  }
}

std::string render(const std::vector<Outcome>& outcomes, const Arguments& arguments) {
  if (arguments.format == Format::table) {
    const bool many_traces = arguments.input == Input::traces && outcomes.size() > 1 && !arguments.all;
    return many_traces ? to_replay_table(outcomes) : to_table(outcomes, arguments.all);
  }
  return arguments.format == Format::json ? to_json(outcomes) : to_csv(outcomes);
}

}  // namespace

int run_command(const Arguments& arguments) {
  if (arguments.input == Input::trace_to_fit) {
    print(fit_table(arguments.paths.front(), arguments.study.overrides));
    return 0;
  }
  std::vector<std::string> paths = arguments.paths;
  if (arguments.input == Input::traces) {
    check_replay_options(arguments.study.overrides);
    paths = find_traces(paths);
  }
  std::optional<ResultFolder> folder;
  if (!arguments.out.empty()) {
    folder.emplace(arguments.out);
  }
  std::vector<Outcome> outcomes;
  for (const std::string& path : paths) {
    const Outcome& outcome = outcomes.emplace_back(run_one(path, arguments));
    if (outcome.status != Status::ok) {
      spdlog::error("{}", outcome.reason);
    }
    for (const std::string& note : all_notes(outcome)) {
      if (arguments.format == Format::csv) {  // which has no place for them
        spdlog::warn("{}: note: {}", printable(path), printable(note));
      }
    }
  }
  compare(outcomes);
  print(render(outcomes, arguments));
  // Earlier results are not replaced by a run that has none.
  if (folder && std::ranges::find(outcomes, Status::ok, &Outcome::status) != outcomes.end()) {
    folder->json.append(to_json(outcomes));
    folder->csv.append(to_csv(outcomes));
    folder->json.commit();
    folder->csv.commit();
  }

  return exit_status(outcomes);
}

}  // namespace queuegrid
