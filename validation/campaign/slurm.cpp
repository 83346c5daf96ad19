#include "validation/campaign/slurm.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <sstream>

#include "model/errors.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "validation/output_file.hpp"
#include "validation/store/digest.hpp"
#include "validation/subprocess.hpp"

namespace queuegrid {
namespace {

volatile std::sig_atomic_t caught_signal = 0;

Finished run_slurm(const std::vector<std::string>& words) {
  const auto finished = run_program(words);
  if (!finished) {
    throw InputError({{"--executor slurm"},
                      fmt::format("there is no {} on the PATH", words[0]),
                      "run this on a cluster's login node; for another batch system, use --shard"});
  }
  return *finished;
}

/// Indices run up to MaxArraySize - 1, and a cluster may allow fewer tasks still.
std::size_t most_tasks() {
  double most = 1001;
  double other = 1e9;
  std::istringstream lines(run_slurm({"scontrol", "show", "config"}).out);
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

/// Nothing if the controller does not answer.
std::optional<bool> is_queued(const std::string& job) {
  const Finished answer = run_slurm({"squeue", "--noheader", "--format=%i", "--jobs=" + job});
  if (!answer.succeeded && answer.errors.find("Invalid job id") == std::string::npos) {
    return std::nullopt;
  }
  return !trim(answer.out).empty();
}

}  // namespace

std::optional<std::string> SlurmQueue::active_job() const {
  const std::string job(trim(read_bytes((folder_ / "job").string()).value_or("")));
  return parse_number(job) && is_queued(job).value_or(false) ? std::optional(job) : std::nullopt;
}

SlurmQueue::Submitted SlurmQueue::submit(const std::vector<std::string>& command,
                                         const std::vector<std::string>& hashes,
                                         const SlurmOptions& options) const {
  const std::size_t allowed = most_tasks();
  const std::size_t tasks = std::clamp<std::size_t>(allowed, 1, hashes.size());
  make_folder(folder_);
  const std::string list = fmt::format("{}\n", fmt::join(hashes, "\n"));
  const std::string name = sha256(list + shell_line(command)).substr(0, 12);
  write_file(folder_ / (name + ".points"), list);
  // Slurm gives % and \ in a log's path meanings of their own. With those, the script opens its log itself.
  const bool plain = folder_.string().find_first_of("%\\") == std::string::npos;
  write_file(folder_ / (name + ".sh"),
             fmt::format("#!/bin/sh\n{}cd {} || exit\nexec {} --points {} --shard "
                         "\"${{SLURM_ARRAY_TASK_ID:-0}}/{}\" --workers \"${{SLURM_CPUS_PER_TASK:-1}}\"\n",
                         plain ? "" : "exec >\"$SLURM_JOB_ID.log\" 2>&1\n",
                         shell_word(std::filesystem::current_path().string()), shell_line(command),
                         shell_word((folder_ / (name + ".points")).string()), tasks));
  std::vector<std::string> words{"sbatch", "--parsable", "--job-name=queuegrid",
                                 "--chdir=" + folder_.string(),
                                 plain ? "--output=%A_%a.log" : "--output=/dev/null"};
  for (const auto& [option, value] : {std::pair("--partition=", options.partition),
                                      {"--account=", options.account},
                                      {"--time=", options.time},
                                      {"--array=", allowed > 0 ? fmt::format("0-{}", tasks - 1) : ""}}) {
    if (!value.empty()) {
      words.push_back(option + value);
    }
  }
  words.push_back((folder_ / (name + ".sh")).string());
  const Finished answer = run_slurm(words);
  const std::string job(trim(answer.out.substr(0, answer.out.find(';'))));
  if (!answer.succeeded || !parse_number(job)) {
    std::string errors(trim(answer.errors));
    std::ranges::replace(errors, '\n', ' ');
    throw RunError("sbatch did not take the job: " + printable(errors));
  }
  write_file(folder_ / "job", job + '\n');
  return {job, tasks};
}

void SlurmQueue::wait(const std::string& job, const std::function<void()>& tick) {
  const auto note_signal = [](int number) { caught_signal = number; };
  const auto on_interrupt = std::signal(SIGINT, note_signal);
  const auto on_terminate = std::signal(SIGTERM, note_signal);
  int silences = 0;
  // Ever longer pauses, to spare the controller.
  for (double pause = 0.5; caught_signal == 0 && silences < 10; pause = std::min(30.0, 1.1 * pause)) {
    const std::optional<bool> queued = is_queued(job);
    if (queued == false) {
      break;
    }
    silences = queued ? 0 : silences + 1;
    tick();
    for (int tenth = 0; tenth < 10 * pause && caught_signal == 0; ++tenth) {
      usleep(100'000);
    }
  }
  static_cast<void>(std::signal(SIGINT, on_interrupt));
  static_cast<void>(std::signal(SIGTERM, on_terminate));
  if (caught_signal != 0) {
    static_cast<void>(run_slurm({"scancel", job}));
    static_cast<void>(std::signal(caught_signal, SIG_DFL));
    static_cast<void>(std::raise(caught_signal));
  }
  if (silences == 10) {
    throw RunError("squeue does not answer; job " + job + " may still be running, so run this again later");
  }
}

}  // namespace queuegrid
