#pragma once

// Puts off Ctrl-C and kill, so that there is time to undo something first, such as to cancel a Slurm job.

namespace queuegrid {

/// While it lives, SIGINT and SIGTERM are only noted. One that came ends the process when this is destroyed.
/// There may be one at a time.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  [[nodiscard]] static bool caught();

  /// Returns early once a signal has come.
  static void sleep(double seconds);

 private:
  void (*on_interrupt_)(int);
  void (*on_terminate_)(int);
};

}  // namespace queuegrid
