#include "validation/campaign/slurm.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "model/base/errors.hpp"
#include "model/base/text.hpp"
#include "validation/files/output_file.hpp"
#include "validation/files/stop_signals.hpp"
#include "validation/files/subprocess.hpp"
#include "validation/results/digest.hpp"

namespace queuegrid {
namespace {

bool has_script(const std::filesystem::path& folder) {
  std::error_code absent;
  return std::ranges::any_of(std::filesystem::directory_iterator(folder, absent),
                             [](const auto& entry) { return entry.path().extension() == ".sh"; });
}

}  // namespace

Descriptor SlurmQueue::lock() const {
  make_folder(folder_);
  return lock_folder(folder_);
}

std::optional<SlurmJob> SlurmQueue::insist_on_answer(const SlurmJob& wanted) const {
  constexpr int most_tries = 3;
  for (int tries = 1;; ++tries) {
    const QueueAnswer answer = find_job(folder_, wanted);
    if (answer.failure.empty()) {
      return answer.job;
    }
    if (tries == most_tries) {
      throw RunError(fmt::format(
          "squeue failed ({}), and a job may be at work in this folder, so nothing was submitted; run this "
          "again later{}",
          answer.failure,
          wanted.number.empty() || wanted.cluster.empty()
              ? ""
              : fmt::format(", or delete {} if job {} has ended", printable((folder_ / "job").string()),
                            wanted.label())));
    }
    StopSignals::sleep(tries);
  }
}

std::optional<SlurmJob> SlurmQueue::active_job() const {
  const auto saved = parse_slurm_job(read_bytes((folder_ / "job").string()).value_or(""));
  if (auto job = saved ? insist_on_answer(*saved) : std::nullopt) {
    return job;
  }
  // A job's number is not saved if the program is killed while sbatch runs.
  const std::string requested = requested_clusters(options_);
  return has_script(folder_)
             ? insist_on_answer({.cluster = requested.empty() && saved ? saved->cluster : requested})
             : std::nullopt;
}

SlurmQueue::Submitted SlurmQueue::submit(const std::vector<std::string>& command,
                                         const std::vector<std::string>& hashes) const {
  const std::size_t allowed = most_array_tasks(requested_clusters(options_));
  const std::size_t wanted = options_.tasks > 0 ? std::min(options_.tasks, hashes.size()) : hashes.size();
  const std::size_t tasks = std::clamp<std::size_t>(allowed, 1, wanted);
  if (options_.tasks > 0 && tasks < wanted) {
    spdlog::warn("--tasks {}: note: The cluster allows only {} in one job.", options_.tasks, tasks);
  }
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
  std::vector<std::string> arguments{plain ? "--output=%A_%a.log" : "--output=/dev/null"};
  if (allowed > 0) {
    arguments.push_back(fmt::format("--array=0-{}", tasks - 1));
  }
  // The user's come last, so that one without its value cannot swallow one of ours.
  std::ranges::copy(sbatch_words(options_), std::back_inserter(arguments));
  arguments.push_back((folder_ / (name + ".sh")).string());
  const SlurmJob job = run_sbatch(arguments);
  write_file(folder_ / "job", job.line() + '\n');
  return {job, tasks};
}

SlurmJob SlurmQueue::run_sbatch(const std::vector<std::string>& arguments) const {
  const SbatchAnswer answer = submit_job(folder_, arguments);
  const SlurmJob any{.cluster = requested_clusters(options_)};
  if (StopSignals::caught()) {
    cancel(answer.job.value_or(any));
    throw RunError("the submission was interrupted");
  }
  if (answer.job) {
    return *answer.job;
  }
  // sbatch can time out on a job that the controller has taken.
  if (const auto job = find_job(folder_, any).job) {
    spdlog::warn("sbatch gave no job number, but the job is in the queue.");
    return *job;
  }
  const auto says = [&](const char* words) { return answer.messages.find(words) != std::string::npos; };
  std::string advice;
  if (says("MaxSubmit") || says("job submit limit")) {
    advice = "; if the cluster limits the jobs that you may queue, ask for fewer with --tasks";
  } else if (says("Batch script is empty")) {
    advice = "; an option of --sbatch lacks its value, so write it as in --sbatch=--mem=4G";
  }
  throw RunError("sbatch did not take the job" + advice);
}

void SlurmQueue::wait(const SlurmJob& job, const std::function<void()>& tick) const {
  constexpr int most_silences = 10;
  int silences = 0;
  // Ever longer pauses, to spare the controller.
  for (double pause = 0.5; !StopSignals::caught(); pause = std::min(30.0, 1.1 * pause)) {
    const QueueAnswer answer = find_job(folder_, job);
    if (!answer.job && answer.failure.empty()) {
      return;
    }
    silences = answer.job ? 0 : silences + 1;
    if (silences == most_silences && !StopSignals::caught()) {
      throw RunError(
          fmt::format("squeue does not answer ({}); job {} may still be running, so run this again later",
                      answer.failure, job.label()));
    }
    tick();
    StopSignals::sleep(pause);
  }
}

}  // namespace queuegrid
