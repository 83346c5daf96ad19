#pragma once

// The progress line that a terminal shows during a long run.

#include <chrono>
#include <string>

#include "sim/experiment/simulate.hpp"

namespace queuegrid {

/// One line on standard error that shows how a long run is doing, and is wiped when it ends.
/// It shows nothing unless standard error is a terminal.
class ProgressLine {
 public:
  explicit ProgressLine(std::string label);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const Progress& progress);

  /// With a bar.
  void show_points(std::size_t done, std::size_t all);

  void wipe();

 private:
  /// False if it is not yet time for another line.
  bool is_due();
  [[nodiscard]] std::string time_left(double share_done) const;
  void put(const std::string& line);
  using Clock = std::chrono::steady_clock;

  std::string label_;
  bool on_terminal_;
  bool shown_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_ = started_ + std::chrono::milliseconds(500);
};

}  // namespace queuegrid
