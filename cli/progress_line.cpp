#include "cli/progress_line.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>
#include <iostream>
#include <utility>

#include "validation/value_text.hpp"

namespace queuegrid {
namespace {

constexpr const char* wipe = "\r\x1b[K";

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressLine::ProgressLine(std::string label)
    : label_(std::move(label)), on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (shown_) {
    std::cerr << wipe;
  }
}

void ProgressLine::show(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  if (!on_terminal_ || now < next_ || progress.done == 0) {
    return;
  }
  next_ = now + std::chrono::milliseconds(200);
  const double share = static_cast<double>(progress.done) / static_cast<double>(progress.planned);
  const double left = std::chrono::duration<double>(now - started_).count() * (1 - share) / share;
  std::string line =
      fmt::format("{:.0f}% of {} jobs, {:.0f} s left", 100 * share, count_text(progress.planned), left);
  if (progress.precision && std::isfinite(*progress.precision)) {
    line += fmt::format(", precision so far {:.2g}%", 100 * *progress.precision);
  }
  std::cerr << wipe << (line + "  " + label_).substr(0, terminal_width() - 1) << std::flush;
  shown_ = true;
}

}  // namespace queuegrid
