#pragma once

// Runs a campaign's points as a Slurm job array, one array at a time in a result folder.
//
// The `campaign` command takes the lock, checks that no job is active, and submits the points that are left.
// Each task runs queuegrid on its share of them, and stores the results in the same folder. slurm_client.hpp
// talks to Slurm itself.

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "sim/process/temporary_file.hpp"
#include "validation/campaign/slurm_client.hpp"
#include "validation/campaign/slurm_options.hpp"

namespace queuegrid {

/// The job arrays of one result folder, whose scripts and logs are in its slurm/. Submit and wait while a
/// StopSignals lives.
class SlurmQueue {
 public:
  SlurmQueue(const std::filesystem::path& results, SlurmOptions options)
      : folder_(absolute(results) / "slurm"), options_(std::move(options)) {}

  /// Hold it from `active_job` to `submit`, so that two commands do not both find no job.
  [[nodiscard]] Descriptor lock() const;

  /// The job that is queued or running in this folder. Throws RunError if squeue cannot tell.
  [[nodiscard]] std::optional<SlurmJob> active_job() const;

  struct Submitted {
    SlurmJob job;
    std::size_t tasks = 0;
  };

  /// Packs the points of these hashes into as many tasks as the options and the cluster allow. `command` runs
  /// the campaign in the working folder, and each task adds which points are its own. A signal cancels the
  /// job.
  [[nodiscard]] Submitted submit(const std::vector<std::string>& command,
                                 const std::vector<std::string>& hashes) const;

  /// Calls `tick` now and then, until the job has left the queue or a signal has come.
  void wait(const SlurmJob& job, const std::function<void()>& tick) const;

  /// Cancels the job unless it has ended or is another user's.
  void cancel(const SlurmJob& job) const { cancel_job(folder_, job); }

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

 private:
  [[nodiscard]] std::optional<SlurmJob> insist_on_answer(const SlurmJob& wanted) const;
  [[nodiscard]] SlurmJob run_sbatch(const std::vector<std::string>& arguments) const;

  std::filesystem::path folder_;
  SlurmOptions options_;
};

}  // namespace queuegrid
