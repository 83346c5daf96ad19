#include "cli/run_command.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <optional>

#include "cli/campaign_commands.hpp"
#include "cli/progress_line.hpp"
#include "model/base/text.hpp"
#include "validation/campaign/result_folder.hpp"
#include "validation/files/output_file.hpp"
#include "validation/files/subprocess.hpp"
#include "validation/output/output.hpp"
#include "validation/results/compare.hpp"
#include "validation/run/replay.hpp"
#include "validation/sizing/share.hpp"
#include "validation/store/point_store.hpp"

namespace queuegrid {
namespace {

Outcome size(const std::string& path, const Arguments& arguments, const SizeRequest& request,
             const StudyOptions& options) {
  const auto read = [&](const std::vector<Override>& more) {
    std::vector<Override> overrides = options.overrides;
    overrides.insert(overrides.end(), more.begin(), more.end());
    return arguments.input == Input::traces ? tandem_for(path, overrides) : read_scenario(path, overrides);
  };
  PlatformCache platforms;
  return outcome_of(path, [&] { return find_size(read, request, options, platforms); });
}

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
  options.for_report = !arguments.out.empty();
  for (const char* name : {"results.csv", "results.json", "manifest.json", "report.html"}) {
    if (options.for_report) {
      options.outputs.push_back({(std::filesystem::path(arguments.out) / name).string(), {"--out"}});
    }
  }
  Outcome outcome;
  if (arguments.size) {
    outcome = size(path, arguments, *arguments.size, options);
  } else {
    outcome = arguments.input == Input::traces ? replay(path, options) : study(path, options);
  }
  if (log && outcome.status == Status::ok) {
    log->commit();
  }
  return outcome;
}

std::string render(const std::vector<Outcome>& outcomes, const Arguments& arguments) {
  if (arguments.format == Format::table) {
    const bool many_traces = arguments.input == Input::traces && outcomes.size() > 1 && !arguments.all;
    if (many_traces) {
      return arguments.size ? to_sizing_table(outcomes) : to_replay_table(outcomes);
    }
    return to_table(outcomes, arguments.all);
  }
  return arguments.format == Format::json ? to_json(outcomes) : to_csv(outcomes);
}

/// What follows the results of the traces.
std::string render_share(const Outcome& shared, Format format) {
  if (format == Format::table) {
    return printable(shared.findings.front()) + '\n';
  }
  if (format == Format::json) {
    return to_json({shared});
  }
  spdlog::warn("note: {}", shared.findings.front());
  std::string rows;
  append_csv_rows(rows, csv_text(shared.scenario), shared);
  return rows;
}

}  // namespace

void print(std::string_view text) {
  if (!(std::cout << text << std::flush)) {
    throw RunError("cannot write the results to standard output");
  }
}

int run_command(const Arguments& arguments) {
  if (arguments.input >= Input::campaign) {
    return arguments.input == Input::results ? rebuild_report(arguments) : run_campaigns(arguments);
  }
  if (arguments.input == Input::trace_to_fit) {
    print(fit_table(arguments.paths.front(), arguments.study.overrides));
    return 0;
  }
  std::vector<std::string> paths = arguments.paths;
  if (arguments.input == Input::traces) {
    check_replay_options(arguments.study.overrides);
    paths = find_traces(paths);
  }
  if (!arguments.out.empty()) {
    PointStore(arguments.out).make();
  }
  std::vector<Outcome> outcomes;
  for (const std::string& path : paths) {
    const Outcome& outcome = outcomes.emplace_back(run_one(path, arguments));
    if (outcome.status != Status::ok) {
      spdlog::error("{}", outcome.reason);
    }
    if (arguments.format == Format::csv) {  // which has no place for them
      for (const std::string& note : notes_for_csv(outcome)) {
        spdlog::warn("{}: note: {}", printable(path), printable(note));
      }
    }
  }
  compare(outcomes);
  print(render(outcomes, arguments));
  const std::optional<Outcome> shared =
      arguments.share ? std::optional(size_for_share(outcomes, *arguments.share, join(arguments.paths)))
                      : std::nullopt;
  if (shared) {
    print(render_share(*shared, arguments.format));
  }
  // Earlier results are not replaced by a run that has none.
  if (!arguments.out.empty() && std::ranges::find(outcomes, Status::ok, &Outcome::status) != outcomes.end()) {
    store_outcomes(arguments.out,
                   {.kind = arguments.input == Input::traces ? "traces" : "scenarios",
                    .command = fmt::format("queuegrid {} --out {}", shell_line(arguments.essentials),
                                           shell_word(arguments.out))},
                   outcomes, shared);
  }
  return exit_status(outcomes);
}

}  // namespace queuegrid
