#include "cli/progress_line.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>
#include <iostream>
#include <utility>

#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

constexpr const char* blank_line = "\r\x1b[K";

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressLine::ProgressLine(std::string label)
    : label_(std::move(label)), on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  wipe();
}

void ProgressLine::wipe() {
  if (std::exchange(shown_, false)) {
    std::cerr << blank_line;
  }
}

bool ProgressLine::is_due() {
  const Clock::time_point now = Clock::now();
  if (!on_terminal_ || now < next_) {
    return false;
  }
  next_ = now + std::chrono::milliseconds(200);
  return true;
}

std::string ProgressLine::time_left(double share_done) const {
  const double left =
      std::chrono::duration<double>(Clock::now() - started_).count() * (1 - share_done) / share_done;
  if (left < 100) {
    return fmt::format("{:.0f} s left", left);
  }
  return left < 6000 ? fmt::format("{:.0f} min left", left / 60) : fmt::format("{:.1f} h left", left / 3600);
}

void ProgressLine::put(const std::string& line) {
  std::cerr << blank_line << (line + "  " + label_).substr(0, terminal_width() - 1) << std::flush;
  shown_ = true;
}

void ProgressLine::show(const Progress& progress) {
  if (progress.done == 0 || !is_due()) {
    return;
  }
  const double share = static_cast<double>(progress.done) / static_cast<double>(progress.planned);
  std::string line =
      fmt::format("{:.0f}% of {} jobs, {}", 100 * share, count_text(progress.planned), time_left(share));
  if (progress.precision && std::isfinite(*progress.precision)) {
    line += fmt::format(", precision so far {:.2g}%", 100 * *progress.precision);
  }
  put(line);
}

void ProgressLine::show_points(std::size_t done, std::size_t all) {
  constexpr std::size_t width = 24;
  if (all > 0 && is_due()) {
    put(fmt::format("[{:<{}}] {} of {} points{}", std::string(width * done / all, '#'), width,
                    count_text(done), count_text(all),
                    done > 0 ? ", " + time_left(static_cast<double>(done) / static_cast<double>(all)) : ""));
  }
}

}  // namespace queuegrid
