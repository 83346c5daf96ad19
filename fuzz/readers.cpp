// What libFuzzer calls for each input. scripts/fuzz runs it in a scratch folder, which it writes to.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <nlohmann/json.hpp>
#include <utility>

#include "model/base/text.hpp"
#include "model/read/profile.hpp"
#include "sim/actors/platform_file.hpp"
#include "sim/planning/run_length.hpp"
#include "traces/channels.hpp"
#include "validation/campaign/campaign.hpp"
#include "validation/output/output.hpp"
#include "validation/report/figures.hpp"
#include "validation/report/findings.hpp"
#include "validation/report/report.hpp"
#include "validation/report/script.hpp"
#include "validation/results/digest.hpp"
#include "validation/run/load.hpp"
#include "validation/sizing/prices.hpp"
#include "validation/sizing/resource.hpp"
#include "validation/store/point_store.hpp"

namespace queuegrid {
namespace {

void require(bool holds, const char* what) {
  if (!holds) {
    std::cerr << "not so: " << what << '\n';
    std::abort();
  }
}

std::string write(const std::string& name, std::string_view bytes) {
  std::ofstream(name, std::ios::binary) << bytes;
  return name;
}

/// Removes the first line, and returns it.
std::string take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return std::string(line);
}

/// Whether TOML could name a file outside the working folder.
bool leaves_the_folder(std::string_view text) {
  std::string plain(text);
  std::erase_if(
      plain, [](char letter) { return letter == '\0' || letter == '\n' || letter == '\r' || letter == ' '; });
  return std::ranges::any_of(std::array{"'/", "\"/", "=/", "..", "\\"},
                             [&](const char* part) { return plain.find(part) != std::string::npos; });
}

void check_trace(const Trace& trace) {
  require(!trace.rows.empty(), "a trace has rows");
  for (const auto& [duration, rate] : trace.rows) {
    require(duration > 0 && rate >= 0 && std::isfinite(duration + rate), "a row has a length and a rate");
  }
}

/// All that comes before a run, but for SimGrid's own reading of the platform.
void prepare(Scenario scenario) {
  scenario.platform_file.reset();
  scenario = complete_scenario(std::move(scenario));
  static_cast<void>(watched_metrics(scenario, list_metrics(scenario)));
  const RunNeeds needs = scenario.sources.empty() ? assess_fluid_needs(scenario) : assess_job_needs(scenario);
  require(needs.jobs >= 0 && needs.warm_up >= 0, "a run has a length");
}

/// The first line is a --set or a --target.
void scenario(std::string_view text) {
  if (leaves_the_folder(text)) {
    return;
  }
  const std::string option = take_line(text);
  std::vector<Override> overrides;
  if (const std::size_t equals = option.find('='); option.find_first_of("<>") != std::string::npos) {
    require(parse_goal({option}).bound >= 0, "a target has a bound");
  } else if (equals != std::string::npos) {
    overrides.push_back({option.substr(0, equals), option.substr(equals + 1), "--set"});
  }
  prepare(read_scenario(write("input.toml", text), overrides));
}

void campaign(std::string_view text) {
  if (!leaves_the_folder(text)) {
    const Campaign read = read_campaign(write("input.toml", text), {.full = text.size() % 2 == 0});
    require(read.count() >= 1 && read.count() <= most_points, "a campaign has points");
    static_cast<void>(
        parse_scenario(read.scenario_text, read.scenario_path, point_of(read, read.count() - 1).overrides));
  }
}

void platform(std::string_view text) {
  static_cast<void>(read_platform_file({write("input.xml", text)}));
}

void profile(std::string_view text) {
  Scenario scenario;
  check_trace(
      *load_profile({{write("input.txt", text)}}, static_cast<ProfileKind>(text.size() % 3), 1, scenario));
}

/// A job list, or the samples of a law.
void jobs(std::string_view text) {
  write("input.csv", text);
  constexpr std::array keys{"arrivals = 1, work = { law = 'empirical', file = 'input.csv' }",
                            "arrivals = { law = 'empirical', file = 'input.csv' }, work = 1",
                            "file = 'input.csv'", "file = 'input.csv'"};
  prepare(parse_scenario(
      fmt::format("source = [{{ name = 's', to = 'v', {} }}]\nvm = [{{ name = 'v', waiting_room = 1 }}]",
                  keys.at(text.size() % keys.size())),
      "s.toml"));
}

void prices(std::string_view text) {
  const Offer offer = cheaper_offer(class_at(read_prices({write("input.csv", text)}), 3e6), 2e6);
  require(offer.price >= 0 && std::isfinite(offer.price), "an instance has a price");
}

/// The length picks the options.
void trace(std::string_view text) {
  const std::vector<TraceOptions> options{{},           {.unit = "kbps"},
                                          {},           {.timestamps = Timestamps::start, .drop_idle = true},
                                          {},           {.column = "x", .timestamps = Timestamps::end},
                                          {.bin = 1000}};
  Scenario scenario{.channels = {{.trace_file = Reference{write("input.txt", text)},
                                  .reading = options[text.size() % options.size()]}}};
  load_traces(scenario);
  const Channel& channel = scenario.channels[0];
  check_trace(*channel.trace);
  require(!channel.chain || std::abs(channel.chain->mean_rate / mean_rate(*channel.trace) - 1) < 1e-6,
          "a fitted chain has its trace's mean");
}

/// A manifest, and the second line of a point, which then gets a right checksum.
void results(std::string_view text) {
  write("manifest.json", take_line(text));
  ResultSet result_set{read_manifest(".")};
  const std::string hash = "0";
  const nlohmann::json header{{"format", stored_format}, {"hash", hash},          {"status", "ok"},
                              {"exact_checks", 1},       {"scenario_sha256", ""}, {"sha256", sha256(text)}};
  std::filesystem::create_directory("points");
  write(PointStore(".").path_of(hash), header.dump() + '\n' + std::string(text));
  read_result_set(".", result_set, [](const Entry& entry) {
    static_cast<void>(to_json({entry.outcome}) + to_csv({entry.outcome}));
  });
  static_cast<void>(to_summary(result_set));
  for (const Entries* entries : sections_of(result_set)) {
    std::vector<Figure> figures = outcome_figures(entries->front());
    static_cast<void>(diagram_script(diagram_figure(entries->front().outcome).diagram));
    for (const auto& specs : {choose_figures(*entries), entries->front().section->figures}) {
      for (const FigureSpec& spec : specs) {
        figures.push_back(figure_from(spec, *entries));
      }
    }
    for (const Figure& figure : figures) {
      try {
        static_cast<void>(to_csv(figure) + plot_script(figure).text);
      } catch (const RunError&) {
        continue;  // the report says that it could not be drawn
      }
    }
  }
}

/// Anything but success or a refusal with a cause and a fix is a fault.
void feed(std::string_view text) {
  static const std::map<std::string, void (*)(std::string_view)> readers{
      {"scenario", scenario}, {"campaign", campaign}, {"platform", platform}, {"profile", profile},
      {"jobs", jobs},         {"prices", prices},     {"trace", trace},       {"results", results}};
  const char* name = std::getenv("QUEUEGRID_READER");
  require(name != nullptr && readers.contains(name), "QUEUEGRID_READER names a reader");
  try {
    readers.at(name)(text);
  } catch (const InputError& error) {
    require(!error.problem().cause.empty() && !error.problem().fix.empty(),
            "a refusal has a cause and a fix");
  }
}

}  // namespace
}  // namespace queuegrid

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  queuegrid::feed({reinterpret_cast<const char*>(data), size});
  return 0;
}
