#pragma once

#include <chrono>
#include <string>

#include "sim/simulate.hpp"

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

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  bool on_terminal_;
  bool shown_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_ = started_ + std::chrono::milliseconds(500);
};

}  // namespace queuegrid
