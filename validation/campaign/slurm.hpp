#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace queuegrid {

/// Each may be empty.
struct SlurmOptions {
  std::string partition;
  std::string account;
  std::string time;
};

/// The job arrays of one result folder, whose scripts and logs are in its slurm/.
class SlurmQueue {
 public:
  explicit SlurmQueue(const std::filesystem::path& results) : folder_(absolute(results) / "slurm") {}

  /// The last job that was submitted, if it is still queued or running.
  [[nodiscard]] std::optional<std::string> active_job() const;

  struct Submitted {
    std::string job;
    std::size_t tasks = 0;
  };

  /// Packs the points of these hashes into as many tasks as the cluster allows. `command` runs the campaign
  /// in the working folder, and each task adds which points are its own.
  [[nodiscard]] Submitted submit(const std::vector<std::string>& command,
                                 const std::vector<std::string>& hashes, const SlurmOptions& options) const;

  /// Calls `tick` now and then, until the job has left the queue. SIGINT and SIGTERM cancel it.
  static void wait(const std::string& job, const std::function<void()>& tick);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

 private:
  std::filesystem::path folder_;
};

}  // namespace queuegrid
