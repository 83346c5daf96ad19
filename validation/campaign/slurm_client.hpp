#pragma once

// Runs Slurm's commands and reads their answers, whatever defaults the user's environment has for them.
//
// SlurmQueue submits, finds and cancels its jobs through these functions. A job is recognised by its working
// folder as well as its number. Each function throws InputError if its command is not on the PATH.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace queuegrid {

/// Slurm reuses numbers, and each cluster has its own, so this alone does not tell whose job it is.
struct SlurmJob {
  std::string number;
  std::string cluster;  ///< empty for the local one
  bool mine = true;     ///< false for another user's

  /// Such as "17" or "17 on cluster west".
  [[nodiscard]] std::string label() const;
  /// "NUMBER" or "NUMBER;CLUSTER", as sbatch --parsable prints it.
  [[nodiscard]] std::string line() const;
};

/// The reverse of `line`. Nothing for any other text.
[[nodiscard]] std::optional<SlurmJob> parse_slurm_job(std::string_view line);

struct QueueAnswer {
  std::optional<SlurmJob> job;
  std::string failure;  ///< unless this is empty, there is no telling whether there is a job
};

/// Asks for a queued or running job that queuegrid submitted with this working folder: the one of that
/// number, or with an empty number any of this user's. It gives up early if StopSignals catches a signal.
[[nodiscard]] QueueAnswer find_job(const std::filesystem::path& folder, const SlurmJob& wanted);

/// The most tasks that an array may have there; 0 if arrays are turned off.
[[nodiscard]] std::size_t most_array_tasks(const std::string& cluster);

struct SbatchAnswer {
  std::optional<SlurmJob> job;
  std::string messages;  ///< which have been shown
};

/// Runs sbatch with these arguments for a job that works in this folder, and shows its messages as they come.
/// It waits for as long as sbatch tries, or until StopSignals catches a signal.
[[nodiscard]] SbatchAnswer submit_job(const std::filesystem::path& folder,
                                      const std::vector<std::string>& arguments);

/// Cancels what `find_job` finds, if that is this user's, and says how it went.
void cancel_job(const std::filesystem::path& folder, const SlurmJob& wanted);

}  // namespace queuegrid
