#include "validation/run/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "model/base/keys.hpp"
#include "model/base/text.hpp"
#include "traces/channels.hpp"
#include "validation/results/value_text.hpp"
#include "validation/run/load.hpp"
#include "validation/run/queue_fits.hpp"

namespace queuegrid {
namespace {

namespace fs = std::filesystem;

bool is_document(const fs::path& path) {
  const std::string name = lower_case(path.filename().string());
  return name.starts_with('.') || name.starts_with("readme") || name.starts_with("licen") ||
         name.ends_with(".md");
}

std::vector<std::string> files_under(const fs::path& folder) {
  std::vector<std::string> files;
  for (fs::recursive_directory_iterator entry(folder); entry != fs::recursive_directory_iterator(); ++entry) {
    if (is_document(entry->path())) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file() || !entry->exists()) {
      files.push_back(entry->path().string());
    }
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace

Scenario tandem_for(const std::string& trace, const std::vector<Override>& overrides) {
  Scenario scenario = parse_scenario(R"(channel = [{ name = "channel", trace = "" }]
                                        device = [{ name = "device", channel = "channel", to = "cloud" }]
                                        instance = [{ name = "cloud" }])",
                                     "--replay", overrides);
  scenario.channels.front().trace_file = {trace, {trace}};
  scenario.instances.front().where = {"--capacity"};
  scenario.inputs.push_back(trace);
  return scenario;
}

std::vector<std::string> find_traces(const std::vector<std::string>& paths) {
  std::vector<std::string> traces;
  for (const std::string& path : paths) {
    try {
      const std::vector<std::string> files = fs::is_directory(path) ? files_under(path) : std::vector{path};
      if (files.empty()) {
        throw InputError({{path}, "the folder holds no trace", "name a trace file, or a folder with some"});
      }
      traces.insert(traces.end(), files.begin(), files.end());
    } catch (const fs::filesystem_error& error) {
      throw InputError(
          {{path}, "cannot search the folder: " + error.code().message(), "check its permissions"});
    }
  }
  return traces;
}

void check_replay_options(const std::vector<Override>& overrides) {
  for (const Override& change : overrides) {
    if (replaces(change.key, "channel.trace")) {
      throw InputError(
          {{change.option}, "replay takes its traces as arguments", "name the file after the command"});
    }
  }
  static_cast<void>(tandem_for("", overrides));
}

Outcome replay(const std::string& trace, const StudyOptions& options) {
  return study(
      trace, [&] { return complete_scenario(tandem_for(trace, options.overrides)); }, options);
}

std::string fit_table(const std::string& trace, const std::vector<Override>& overrides) {
  std::vector<Override> all{{"device.rate", "1bps", "--fit"}, {"cloud.capacity", "1bps", "--fit"}};
  all.insert(all.end(), overrides.begin(), overrides.end());
  Scenario scenario = tandem_for(trace, all);
  load_traces(scenario);
  if (!scenario.channels.front().fits_queue) {
    return channel_table(scenario.channels.front());
  }
  fit_queues(scenario);
  return fmt::format("# The queue fit, for devices that offload {:.6g} Mbit/s in all.\n",
                     scenario.devices.front().offloaded / 1e6) +
         channel_table(scenario.channels.front());
}

FitAnswers fit_answers(const MetricOutcome& metric) {
  FitAnswers answers{.replayed = metric.simulated ? std::optional(metric.simulated->value) : std::nullopt};
  for (const Check& check : metric.checks) {
    if (check.prediction.kind == Kind::published) {
      answers.published = check.prediction.value;
    } else if (check.prediction.of_fit) {
      answers.fitted = check.prediction.value;
    }
    if (check.prediction.method == "queue-fit") {
      answers.queue_fit = check.prediction.value;
    }
  }
  return answers;
}

void note_fit_gaps(Outcome& outcome) {
  const std::size_t earlier = outcome.findings.size();
  bool of_queue_fit = true;
  for (const MetricOutcome& metric : outcome.metrics) {
    const Quantity quantity = metric.metric.quantity;
    const auto [replayed, fitted, published, queue_fit] = fit_answers(metric);
    // A device's response time is the sum of the other two.
    if (quantity !=
            (metric.metric.scope == Scope::device ? Quantity::waiting_time : Quantity::response_time) ||
        !replayed || !fitted || std::abs(*fitted - *replayed) <= fit_gap * *replayed) {
      continue;
    }
    of_queue_fit &= queue_fit == fitted;
    const ValueText times("s", std::max(*replayed, *fitted));
    const std::string share =
        *fitted < *replayed ? fmt::format("only {:.2g} of", *fitted / *replayed) : "more than";
    outcome.findings.push_back(fmt::format(
        "The fitted chain gives {} the real delay: {} is {} on the trace itself, and {} on the chain.", share,
        metric.metric.name, times.plain(*replayed), times.plain(*fitted)));
  }
  if (outcome.findings.size() > earlier) {
    outcome.findings.emplace_back(
        of_queue_fit ? "Trust the replay."
                     : "The paper's fit forgets how long the trace's fades last. Trust the replay.");
  }
}

}  // namespace queuegrid
