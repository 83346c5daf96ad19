#include "validation/campaign/slurm_client.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <algorithm>
#include <sstream>

#include "model/base/errors.hpp"
#include "model/base/text.hpp"
#include "model/base/units.hpp"
#include "validation/files/stop_signals.hpp"
#include "validation/files/subprocess.hpp"

namespace queuegrid {
namespace {

constexpr const char* job_name = "queuegrid";

/// Seconds after which a command counts as hung. Slurm's own time-outs are shorter by default.
constexpr double patience = 120;
/// The same after Ctrl-C.
constexpr double short_patience = 10;

Finished run_slurm(const std::vector<std::string>& words, const Supervision& supervision) {
  const auto finished = supervise_program(words, supervision);
  if (!finished) {
    throw InputError({{"--executor slurm"},
                      fmt::format("there is no {} on the PATH", words[0]),
                      "run this on a cluster's login node; for another batch system, use --shard"});
  }
  return *finished;
}

/// Runs squeue, scancel or scontrol. Their variables filter jobs, ask questions or name other clusters.
Finished ask(std::vector<std::string> words, const std::string& cluster) {
  if (!cluster.empty()) {
    words.insert(words.begin() + 1, "--clusters=" + cluster);
  }
  const bool stopping = StopSignals::caught();
  return run_slurm(words, {.hidden_variables = {"SQUEUE_", "SCANCEL_", "SCONTROL_", "SLURM_CLUSTERS="},
                           .gives_up = [stopping](double seconds) {
                             return stopping ? seconds > short_patience
                                             : seconds > patience || StopSignals::caught();
                           }});
}

/// Why a command failed, on one line.
std::string complaint(const Finished& answer) {
  std::string text(trim(answer.errors));
  std::ranges::replace(text, '\n', ' ');
  return text.empty() ? "it gave no answer" : printable(text);
}

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

struct Listed {
  SlurmJob job;
  std::string folder;
};

/// Reads the lines "NUMBER USER FOLDER", and the headings of clusters. Nothing if it is something else.
std::optional<std::vector<Listed>> parse_listing(const std::string& text, std::string cluster) {
  constexpr std::string_view heading = "CLUSTER: ";
  std::vector<Listed> listing;
  std::istringstream lines(text);
  bool in_folder = false;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream fields(line);
    std::string number;
    std::string user;
    std::string folder;
    std::getline(fields >> number >> user >> std::ws, folder);
    if (is_digits(number) && is_digits(user)) {
      listing.push_back({{number, cluster, user == std::to_string(getuid())}, folder});
      in_folder = true;
    } else if (line.starts_with(heading)) {
      cluster = trim(line.substr(heading.size()));
      in_folder = false;
    } else if (in_folder && !listing.back().folder.ends_with("/slurm")) {
      listing.back().folder += '\n' + line;  // a folder's name may have line breaks
    } else if (!trim(line).empty()) {
      return std::nullopt;
    }
  }
  return listing;
}

}  // namespace

std::string SlurmJob::label() const {
  return cluster.empty() ? number : fmt::format("{} on cluster {}", number, printable(cluster));
}

std::string SlurmJob::line() const {
  return cluster.empty() ? number : fmt::format("{};{}", number, cluster);
}

std::optional<SlurmJob> parse_slurm_job(std::string_view line) {
  line = trim(line);
  const std::size_t mark = line.find(';');
  const SlurmJob job{std::string(line.substr(0, mark)),
                     mark == std::string_view::npos ? "" : std::string(line.substr(mark + 1))};
  return is_digits(job.number) ? std::optional(job) : std::nullopt;
}

QueueAnswer find_job(const std::filesystem::path& folder, const SlurmJob& wanted) {
  const Finished answer =
      ask({"squeue", "--noheader", "--all", "--format=%F %U %Z", fmt::format("--name={}", job_name),
           wanted.number.empty() ? fmt::format("--user={}", getuid()) : "--jobs=" + wanted.number},
          wanted.cluster);
  if (!answer.succeeded) {
    // That is its answer once the controller has forgotten the job.
    return {.failure = answer.errors.find("Invalid job id") == std::string::npos ? complaint(answer) : ""};
  }
  const auto listing = parse_listing(answer.out, wanted.cluster);
  if (!listing) {
    return {.failure = fmt::format("it printed \"{}\"", printable(trim(answer.out).substr(0, 200)))};
  }
  for (const auto& [job, place] : *listing) {
    if (std::error_code absent; std::filesystem::equivalent(place, folder, absent)) {
      return {job};
    }
  }
  return {};
}

std::size_t most_array_tasks(const std::string& cluster) {
  Finished answer = ask({"scontrol", "show", "config"}, cluster);
  if (!answer.succeeded && !cluster.empty()) {
    answer = ask({"scontrol", "show", "config"}, "");  // it takes no list of clusters
  }
  // Indices run up to MaxArraySize - 1, and a cluster may allow fewer tasks still.
  double most = 1001;
  double other = 1e9;
  if (!answer.succeeded) {
    spdlog::warn("scontrol failed ({}), so Slurm's default of {} tasks in an array is assumed.",
                 complaint(answer), most);
  }
  std::istringstream lines(answer.out);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("MaxArraySize")) {
      most = parse_number(trim(line.substr(line.find('=') + 1))).value_or(most);
    } else if (const std::size_t place = line.find("max_array_tasks="); place != std::string::npos) {
      const std::size_t start = line.find('=', place) + 1;
      other = parse_number(trim(line.substr(start, line.find(',', start) - start))).value_or(other);
    }
  }
  return static_cast<std::size_t>(std::min(most, other));
}

SbatchAnswer submit_job(const std::filesystem::path& folder, const std::vector<std::string>& arguments) {
  std::vector<std::string> words{"sbatch", "--parsable", fmt::format("--job-name={}", job_name),
                                 "--chdir=" + folder.string()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  const auto show = [](std::string_view line) { spdlog::warn("{}", printable(line)); };
  // The other variables of sbatch are the defaults of the user or the site, and stay. Those of SLURM_ are
  // from a job in which queuegrid itself runs, and the new tasks would take them for their own.
  const Finished finished = run_slurm(
      words, {.hidden_variables = {"SBATCH_WAIT=", "SBATCH_ARRAY_INX=", "SBATCH_ERROR=", "SLURM_ARRAY_",
                                   "SLURM_CPUS_PER_TASK="},
              .take_error_line = show,
              .gives_up = [](double /*seconds*/) { return StopSignals::caught(); }});
  SbatchAnswer answer{.messages = finished.errors};
  // A site's own sbatch may print more than the number.
  std::istringstream lines(finished.out);
  for (std::string line; std::getline(lines, line);) {
    if (const auto job = parse_slurm_job(line); job && finished.succeeded) {
      answer.job = job;
    } else {
      show(line);
      answer.messages += line;
    }
  }
  return answer;
}

void cancel_job(const std::filesystem::path& folder, const SlurmJob& wanted) {
  // The number may have changed hands since it was last checked, as when this process was suspended.
  const QueueAnswer answer = find_job(folder, wanted);
  if (!answer.job && answer.failure.empty()) {
    return;
  }
  const SlurmJob job = answer.job.value_or(wanted);
  if (job.number.empty()) {
    spdlog::error("squeue failed ({}), so a job may have been submitted and left to run.", answer.failure);
  } else if (!job.mine) {
    spdlog::info("Slurm job {} is another user's, and goes on.", job.label());
  } else if (const Finished done = ask({"scancel", fmt::format("--name={}", job_name),
                                        fmt::format("--user={}", getuid()), job.number},
                                       job.cluster);
             done.succeeded && done.errors.find("error") == std::string::npos) {
    spdlog::info("Cancelled Slurm job {}.", job.label());
  } else {
    spdlog::error("scancel failed ({}), so Slurm job {} may still be running.", complaint(done), job.label());
  }
}

}  // namespace queuegrid
