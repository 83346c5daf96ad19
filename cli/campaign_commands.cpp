#include "cli/campaign_commands.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "cli/progress_line.hpp"
#include "cli/run_command.hpp"
#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "validation/campaign/result_folder.hpp"
#include "validation/campaign/slurm.hpp"
#include "validation/campaign/sweep.hpp"
#include "validation/files/installation.hpp"
#include "validation/files/stop_signals.hpp"
#include "validation/files/subprocess.hpp"
#include "validation/output/output.hpp"
#include "validation/report/report.hpp"
#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

constexpr std::size_t most_listed = 20;

void name_missing(const ResultSet& result_set) {
  for (std::size_t index = 0; index < std::min(most_listed, result_set.missing.size()); ++index) {
    spdlog::error("missing: {}", printable(result_set.missing[index]));
  }
  if (!result_set.missing.empty()) {
    spdlog::error("{} missing in all; results.csv names each. Run the campaign again to make up for them.",
                  count_text(result_set.missing.size()));
  }
}

Programme read_programme(const Arguments& arguments) {
  const CampaignArguments& own = arguments.campaign;
  const CampaignChanges changes{arguments.study.overrides, own.full, own.traces, own.time_limit};
  Programme programme;
  if (arguments.input == Input::papers) {
    programme = read_papers(arguments.paths, changes);
  } else {
    const Campaign campaign = read_campaign(arguments.paths[0], changes);
    programme = {
        campaign.section.title.empty() ? campaign.section.name : campaign.section.title, {}, {campaign}};
  }
  if (!own.traces.empty() && std::ranges::none_of(programme.campaigns, &Campaign::lists_traces)) {
    throw InputError({{"--traces"},
                      "there are no traces to replace",
                      "leave out the option, or give the campaign the key traces"});
  }
  return programme;
}

class CampaignCommand {
 public:
  explicit CampaignCommand(const Arguments& arguments)
      : arguments_(arguments),
        own_(arguments.campaign),
        sweep_(read_programme(arguments), arguments.study.simulation.engine, arguments.out) {}

  int run() {
    if (own_.dry_run) {
      return list();
    }
    sweep_.store().make();
    if (own_.merge) {
      return merge();
    }
    if (own_.on_slurm) {
      return run_on_slurm();
    }
    const std::vector<std::size_t> points = check(choose());
    ProgressLine line("");
    sweep_.run(points, arguments_.study.simulation.workers,
               [&](std::size_t done) { line.show_points(done, points.size()); });
    line.wipe();
    return own_.shard ? end_shard() : merge();
  }

 private:
  /// All points, or those of this shard.
  [[nodiscard]] std::vector<std::size_t> own_points() const {
    std::set<std::string> listed;
    std::istringstream lines(own_.points.empty() ? "" : read_text_file(own_.points, {"--points"}));
    for (std::string hash; lines >> hash;) {
      listed.insert(hash);
    }
    const Shard shard = own_.shard.value_or(Shard{});
    std::vector<std::size_t> points;
    for (std::size_t point = 0, place = 0; point < sweep_.size(); ++point) {
      if ((own_.points.empty() || listed.erase(sweep_.hash(point)) > 0) &&
          place++ % shard.count == shard.index) {
        points.push_back(point);
      }
    }
    if (!listed.empty()) {
      throw InputError({{"--points"},
                        "the campaign, an input or the program has changed since the job was submitted",
                        "submit it again"});
    }
    return points;
  }

  /// Those of them that have no result yet. Equal points run once.
  [[nodiscard]] std::vector<std::size_t> choose() const {
    std::vector<std::size_t> points = own_points();
    std::set<std::string> seen;
    const std::size_t all = points.size();
    const std::size_t done = std::erase_if(points, [&](std::size_t point) { return sweep_.is_done(point); });
    const std::size_t repeated =
        std::erase_if(points, [&](std::size_t point) { return !seen.insert(sweep_.hash(point)).second; });
    spdlog::info("{} points: {} done, {} to run{}.", count_text(all), count_text(done),
                 count_text(points.size()),
                 repeated > 0 ? fmt::format(", {} equal to others", count_text(repeated)) : "");
    return points;
  }

  /// Shows each note once, at the first point that has it. The shipped studies keep theirs for the report.
  Outcome check_point(std::size_t point) {
    Outcome outcome = sweep_.check(point);
    for (const std::string& note : outcome.notes) {
      if (arguments_.input != Input::papers && notes_.size() < most_listed && notes_.insert(note).second) {
        spdlog::warn("{}: note: {}", printable(sweep_.label(point)), printable(note));
      }
    }
    return outcome;
  }

  /// Stores and names those that cannot run, and returns the others.
  std::vector<std::size_t> check(const std::vector<std::size_t>& points) {
    std::vector<std::size_t> sound;
    std::set<std::string> reasons;
    std::vector<std::pair<std::size_t, Outcome>> settled;
    for (const std::size_t point : points) {
      Outcome outcome = check_point(point);
      if (outcome.status == Status::ok) {
        sound.push_back(point);
        continue;
      }
      if (outcome.status != Status::unstable && reasons.size() < most_listed &&
          reasons.insert(outcome.reason).second) {
        spdlog::error("{}: {}", printable(sweep_.label(point)), outcome.reason);
      }
      settled.emplace_back(point, std::move(outcome));
    }
    // A mistake that spoils every point must not replace the results of an earlier campaign.
    if (std::ranges::count(settled, Status::refused, [](const auto& each) { return each.second.status; }) ==
            std::ssize(settled) &&
        settled.size() == sweep_.size()) {
      throw InputError({{arguments_.paths.empty() ? "papers" : arguments_.paths[0]},
                        "every point is refused, so nothing was run",
                        "mend what is named above"});
    }
    for (const auto& [point, outcome] : settled) {
      sweep_.keep(point, outcome);
    }
    return sound;
  }

  int list() {
    int status = 0;
    for (const std::size_t point : own_points()) {
      const bool done = !arguments_.out.empty() && sweep_.is_done(point);
      const Outcome outcome = done ? Outcome{} : check_point(point);
      std::string state = done ? "done" : "to run";
      if (outcome.status != Status::ok) {
        state = fmt::format("{}: {}", name_of(outcome.status),
                            outcome.reason.substr(0, outcome.reason.find('\n')));
        status = std::max(status, exit_status_among_several(outcome));
      }
      print(fmt::format("{}: {}\n", printable(sweep_.label(point)), state));
    }
    return status;
  }

  [[nodiscard]] Manifest manifest() const {
    std::vector<std::string> words = arguments_.essentials;
    words.insert(words.end(), {"--out", arguments_.out});
    return sweep_.manifest("queuegrid " + shell_line(words));
  }

  int merge() {
    ResultSet result_set{manifest()};
    MergeOutlets outlets;
    std::size_t failures = 0;
    if (arguments_.format == Format::csv) {
      outlets.csv = print;
    } else if (arguments_.format == Format::json) {
      outlets.outcomes = [](const Outcome& outcome) { print(to_json({outcome})); };
    }
    merge_results(arguments_.out, result_set, outlets);
    for (const Entries& entries : result_set.sections) {
      for (const Entry& entry : entries) {
        if (entry.outcome.status == Status::failed && !entry.outcome.reason.starts_with("missing") &&
            failures++ < most_listed) {
          spdlog::error("point {} ({}): {}", entry.index, printable(entry.label), entry.outcome.reason);
        }
      }
    }
    name_missing(result_set);
    if (arguments_.format == Format::table) {
      print(to_summary(result_set) +
            fmt::format("\nThe report is {}\n",
                        printable((std::filesystem::path(arguments_.out) / "report.html").string())));
    }
    return result_set.exit_status;
  }

  /// The shard that ends last merges. Each one's status is that of its own points.
  int end_shard() {
    int status = 0;
    for (const std::size_t point : own_points()) {
      status = std::max(
          status, exit_status_among_several(
                      {.status = sweep_.store().header(sweep_.hash(point)).value_or(PointHeader{}).status}));
    }
    for (std::size_t point = 0; point < sweep_.size(); ++point) {
      if (!exists(sweep_.store().path_of(sweep_.hash(point)))) {
        write_manifest(arguments_.out, manifest());
        spdlog::info(
            "This shard is done, and others are not. The last one writes the results; --merge names what is "
            "missing.");
        return status;
      }
    }
    return merge();
  }

  int run_on_slurm() {
    if (arguments_.study.simulation.workers > 0) {
      spdlog::warn(
          "--workers: note: On Slurm a task has one worker for each of its CPUs, which "
          "--sbatch=--cpus-per-task=N sets.");
    }
    const SlurmQueue queue(arguments_.out, own_.slurm);
    Descriptor lock = queue.lock();
    while (const auto job = queue.active_job()) {
      lock = Descriptor();
      join_job(queue, *job);
      if (own_.detach) {
        return 0;
      }
      lock = queue.lock();
    }
    const std::vector<std::size_t> points = check(choose());
    if (points.empty()) {
      return merge();
    }
    submit(queue, points, std::move(lock));
    return own_.detach ? 0 : merge();
  }

  void join_job(const SlurmQueue& queue, const SlurmJob& job) const {
    const StopSignals signals;
    spdlog::info("Slurm job {} is still at work in this folder.", job.label());
    if (!own_.detach) {
      wait_for(queue, job, choose());
    }
  }

  void submit(const SlurmQueue& queue, const std::vector<std::size_t>& points, Descriptor lock) const {
    std::vector<std::string> command{program_path().string()};
    command.insert(command.end(), arguments_.essentials.begin(), arguments_.essentials.end());
    command.insert(command.end(), {"--out", arguments_.out});
    std::vector<std::string> hashes;
    for (const std::size_t point : points) {
      hashes.push_back(sweep_.hash(point));
      // An earlier failure would pass for the new result.
      std::filesystem::remove(sweep_.store().path_of(hashes.back()));
    }
    write_manifest(arguments_.out, manifest());
    const StopSignals signals;
    const auto [job, tasks] = queue.submit(command, hashes);
    lock = Descriptor();
    spdlog::info("Submitted Slurm job {}: {} points in {} tasks. Its logs are in {}.", job.label(),
                 count_text(points.size()), count_text(tasks), printable(queue.folder().string()));
    if (own_.detach) {
      spdlog::info(
          "The last task writes the results. Run this again to wait for it, or to make up for what is "
          "missing.");
    } else {
      wait_for(queue, job, points);
    }
  }

  /// A signal cancels the job.
  void wait_for(const SlurmQueue& queue, const SlurmJob& job, std::vector<std::size_t> left) const {
    const std::size_t all = left.size();
    ProgressLine line("Slurm job " + job.label());
    queue.wait(job, [&] {
      std::erase_if(left,
                    [&](std::size_t point) { return exists(sweep_.store().path_of(sweep_.hash(point))); });
      line.show_points(all - left.size(), all);
    });
    line.wipe();
    if (StopSignals::caught()) {
      queue.cancel(job);
    }
  }

  const Arguments& arguments_;
  const CampaignArguments& own_;
  Sweep sweep_;
  std::set<std::string> notes_;  ///< those shown
};

}  // namespace

int run_campaigns(const Arguments& arguments) {
  return CampaignCommand(arguments).run();
}

int rebuild_report(const Arguments& arguments) {
  const std::filesystem::path results = arguments.paths[0];
  ResultSet result_set{read_manifest(results)};
  merge_results(results, result_set);
  name_missing(result_set);
  print(fmt::format("The report is {}\n", printable((results / "report.html").string())));
  return result_set.missing.empty() ? 0 : 3;
}

}  // namespace queuegrid
