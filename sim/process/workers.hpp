#pragma once

// Runs numbered tasks in parallel, in forked processes.
//
// Processes are used instead of threads because SimGrid allows one engine in each, and may abort. A task
// returns its result as bytes, and the parent takes the results in the order of the tasks. A task that throws
// or dies becomes a WorkerError in the parent.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "model/base/errors.hpp"

namespace queuegrid {

/// What a task can tell its parent while it runs.
struct WorkerLink {
  std::function<void(std::string_view)> send_text;
  std::function<void(std::uint64_t)> add_progress;
};

/// Numbered tasks to run in forked processes.
struct Tasks {
  std::size_t count = 0;
  std::size_t workers = 1;
  bool process_per_task = true;  ///< otherwise tasks share their worker's process
  /// Runs in each worker before its tasks, whose processes then fork from it. May be empty.
  std::function<void()> prepare;
  /// Runs in a worker, and returns the task's result.
  std::function<std::string(std::size_t, WorkerLink&)> run;
  /// Runs in the parent, in the order of the tasks, so that the number of workers changes nothing.
  std::function<void(std::size_t, std::string_view)> take_result;
  /// Gets what the tasks sent, also in their order. May be empty.
  std::function<void(std::string_view)> take_text;
  /// Gets the total progress several times a second. May be empty.
  std::function<void(std::uint64_t)> show_progress;
};

/// A task threw, or its process died.
class WorkerError : public RunError {
 public:
  WorkerError(const std::string& message, std::string last_words);
  /// The exception's message, or the gist of what the process wrote to standard error.
  [[nodiscard]] const std::string& last_words() const { return last_words_; }

 private:
  std::string last_words_;
};

/// Returns when every result has been taken. No worker outlives the call, or the calling process.
void run_in_workers(const Tasks& tasks);

/// The cores that this process may use, by its affinity mask and its CPU quota.
[[nodiscard]] std::size_t available_cores();

}  // namespace queuegrid
