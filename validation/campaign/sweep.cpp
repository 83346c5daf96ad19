#include "validation/campaign/sweep.hpp"

#include <fmt/core.h>
#include <sys/time.h>

#include <algorithm>
#include <boost/algorithm/string/erase.hpp>
#include <chrono>
#include <cmath>
#include <csignal>

#include "sim/actors/platform_loader.hpp"
#include "sim/process/workers.hpp"
#include "validation/files/installation.hpp"
#include "validation/results/digest.hpp"
#include "validation/sizing/prices.hpp"

namespace queuegrid {
namespace {

Scenario read_point(const Campaign& campaign, const Point& point, const std::vector<Override>& more = {}) {
  std::vector<Override> overrides = point.overrides;
  overrides.insert(overrides.end(), more.begin(), more.end());
  Scenario scenario = parse_scenario(campaign.scenario_text, campaign.scenario_path, overrides);
  scenario.run.named = campaign.named;
  return scenario;
}

/// So that a result is the same wherever the campaign lies and whichever folder it is run from.
std::string relative(std::string text, const Campaign& campaign) {
  if (campaign.folder != "/") {
    boost::algorithm::erase_all(text, campaign.folder);
  }
  return text;
}

/// SIGALRM ends the process, and its workers die with it.
void end_process_after(double seconds) {
  static_cast<void>(std::signal(SIGALRM, SIG_DFL));
  const double whole = std::floor(std::min(seconds, 1e9));
  const itimerval timer{.it_value = {static_cast<time_t>(whole),
                                     1 + static_cast<suseconds_t>(std::fmod(seconds, 1) * 999'998)}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

}  // namespace

std::string describe_values(const std::vector<std::string>& keys, const std::vector<std::string>& values) {
  std::string text;
  for (std::size_t index = 0; index < keys.size(); ++index) {
    if (!values[index].empty()) {
      text += fmt::format("{}{}={}", text.empty() ? "" : ", ", keys[index], values[index]);
    }
  }
  return text;
}

Sweep::Sweep(Programme programme, Engine engine, const std::filesystem::path& results)
    : programme_(std::move(programme)), engine_(engine), store_(results) {
  KnownFiles known;
  for (const Campaign& campaign : programme_.campaigns) {
    firsts_.push_back(hashes_.size());
    for (std::size_t index = 0, count = campaign.count(); index < count; ++index) {
      hashes_.push_back(hash_of({&campaign, index}, known));
    }
  }
}

Sweep::Place Sweep::place_of(std::size_t point) const {
  const std::size_t campaign = std::ranges::upper_bound(firsts_, point) - firsts_.begin() - 1;
  return {&programme_.campaigns[campaign], point - firsts_[campaign]};
}

std::string Sweep::hash_of(const Place& place, KnownFiles& known, std::vector<InputFile>* inputs) const {
  const Campaign& campaign = *place.campaign;
  const Point point = point_of(campaign, place.index);
  std::string all = fmt::format("{}\n{}\n{}\n", stored_format, program_version(),
                                point.simulates ? name_of(campaign.engine.value_or(engine_)) : "formulas");
  const auto add = [&](const std::string& text) { all += fmt::format("{}:{}\n", text.size(), text); };
  std::vector<std::string> paths;
  try {
    const Scenario scenario = read_point(campaign, point);
    add(relative(scenario.resolved, campaign));
    paths = scenario.inputs;
    if (const auto& file = scenario.platform_file) {
      const auto [profiles, is_new] = known.profiles.try_emplace(file->name);
      profiles->second = is_new ? list_profile_files(*file) : profiles->second;
      paths.insert(paths.end(), profiles->second.begin(), profiles->second.end());
    }
    if (point.size && !scenario.instances.empty()) {
      paths.push_back((point.size->prices ? *point.size->prices : default_prices()).name);
    }
  } catch (const InputError& error) {
    add(relative(error.what(), campaign));
  }
  std::ranges::for_each(campaign.named, add);
  if (const auto& size = point.size) {
    add(size->key.name + " " + size->most.value_or(Reference{}).name);
    for (const Reference& target : size->targets) {
      add(target.name);
    }
  }
  for (const std::string& path : paths) {
    const auto [digest, is_new] = known.digests.try_emplace(path);
    digest->second = is_new ? digest_files({path})[0].sha256 : digest->second;
    add(digest->second);
    if (inputs != nullptr) {
      inputs->push_back({path, digest->second});
    }
  }
  return sha256(all).substr(0, 32);
}

std::string Sweep::label(std::size_t point) const {
  const auto [campaign, index] = place_of(point);
  const std::string values = describe_values(campaign->section.keys, point_of(*campaign, index).values);
  return fmt::format("{}point {}{}", firsts_.size() > 1 ? campaign->section.name + " " : "", index,
                     values.empty() ? "" : " (" + values + ")");
}

Manifest Sweep::manifest(const std::string& command) const {
  Manifest manifest{"campaigns", programme_.title, command, program_version(), programme_.studies};
  auto hash = hashes_.begin();
  for (const Campaign& campaign : programme_.campaigns) {
    Section& section = manifest.sections.emplace_back(campaign.section);
    for (std::size_t index = 0, count = campaign.count(); index < count; ++index) {
      section.points.push_back({*hash++, point_of(campaign, index).values});
    }
  }
  return manifest;
}

bool Sweep::is_done(std::size_t point) const {
  const auto header = store_.header(hashes_[point]);
  return header && (header->status == Status::ok ||
                    (header->status == Status::unstable &&
                     header->scenario_sha256 == place_of(point).campaign->scenario_sha256));
}

Outcome Sweep::check(std::size_t point) {
  const Place place = place_of(point);
  const Point own = point_of(*place.campaign, place.index);
  Outcome outcome = outcome_of(place.campaign->scenario_path, [&] {
    if (own.size) {
      check_size_request(std::bind_front(read_point, std::cref(*place.campaign), own), *own.size, platforms_);
      return Outcome{};
    }
    const Scenario scenario = complete_scenario(read_point(*place.campaign, own), &platforms_);
    require_support(scenario, own.simulates ? place.campaign->engine.value_or(engine_) : Engine::simgrid);
    static_cast<void>(watched_metrics(scenario, list_metrics(scenario)));
    return Outcome{.notes = scenario.notes};
  });
  outcome.reason = relative(outcome.reason, *place.campaign);
  return outcome;
}

void Sweep::keep(std::size_t point, Outcome outcome) const {
  const Campaign& campaign = *place_of(point).campaign;
  outcome.scenario = campaign.scenario_path;
  for (std::string* text : {&outcome.scenario, &outcome.reason, &outcome.resolved}) {
    *text = relative(*text, campaign);
  }
  for (std::string& note : outcome.notes) {
    note = relative(note, campaign);
  }
  for (InputFile& input : outcome.inputs) {
    input.path = relative(input.path, campaign);
  }
  store_.write(hashes_[point], outcome, campaign.scenario_sha256);
}

Outcome Sweep::work_out(std::size_t point, std::size_t workers) {
  const Place place = place_of(point);
  const Campaign& campaign = *place.campaign;
  const Point own = point_of(campaign, place.index);
  const StudyOptions options{.simulate = own.simulates,
                             .for_report = true,
                             .simulation = {campaign.engine.value_or(engine_), workers}};
  return outcome_of(campaign.scenario_path, [&] {
    Outcome outcome =
        own.size
            ? find_size(std::bind_front(read_point, std::cref(campaign), own), *own.size, options, platforms_)
            : study_scenario(complete_scenario(read_point(campaign, own), &platforms_), options);
    outcome.history.clear();
    outcome.inputs = {{campaign.scenario_path, campaign.scenario_sha256}};
    if (KnownFiles fresh; hash_of(place, fresh, &outcome.inputs) != hashes_[point]) {
      throw RunError("an input file changed while the campaign ran");
    }
    return outcome;
  });
}

void Sweep::run_one(std::size_t point, std::size_t workers) {
  const double limit = place_of(point).campaign->time_limit;
  const auto started = std::chrono::steady_clock::now();
  std::string unstored;
  try {
    run_in_workers({.count = 1,
                    .run = [&](std::size_t /*task*/, WorkerLink& /*link*/) -> std::string {
                      end_process_after(limit);
                      const Outcome outcome = work_out(point, workers);
                      static_cast<void>(std::signal(SIGALRM, SIG_IGN));
                      try {
                        keep(point, outcome);
                      } catch (const std::exception& error) {
                        return error.what();
                      }
                      return "";
                    },
                    .take_result = [&](std::size_t /*task*/, std::string_view error) { unstored = error; }});
  } catch (const WorkerError& error) {
    const bool late =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count() >= limit;
    keep(point, {.status = Status::failed,
                 .reason = late ? fmt::format("the point ran past its time limit of {:g} s; raise "
                                              "time_limit, or ask for less precision",
                                              limit)
                                : std::string("the run failed: ") + error.what()});
  }
  if (!unstored.empty()) {
    throw RunError(unstored);
  }
}

void Sweep::run(const std::vector<std::size_t>& points, std::size_t workers,
                const std::function<void(std::size_t)>& progress) {
  workers = workers > 0 ? workers : available_cores();
  run_in_workers({.count = points.size(),
                  .workers = workers,
                  .process_per_task = false,
                  .run =
                      [&](std::size_t task, WorkerLink& link) {
                        // Another campaign in the same folder may have got there first.
                        if (!is_done(points[task])) {
                          run_one(points[task], workers / std::min(workers, points.size() - task));
                        }
                        link.add_progress(1);
                        return std::string();
                      },
                  .take_result = [](std::size_t /*task*/, std::string_view /*result*/) {},
                  .show_progress = progress});
}

}  // namespace queuegrid
