#include "validation/files/stop_signals.hpp"

#include <unistd.h>

#include <csignal>

namespace queuegrid {
namespace {

volatile std::sig_atomic_t caught_signal = 0;

void note_signal(int number) {
  caught_signal = number;
}

}  // namespace

StopSignals::StopSignals()
    : on_interrupt_(std::signal(SIGINT, note_signal)), on_terminate_(std::signal(SIGTERM, note_signal)) {}

StopSignals::~StopSignals() {
  static_cast<void>(std::signal(SIGINT, on_interrupt_));
  static_cast<void>(std::signal(SIGTERM, on_terminate_));
  if (caught()) {
    static_cast<void>(std::signal(caught_signal, SIG_DFL));
    static_cast<void>(std::raise(caught_signal));
  }
}

bool StopSignals::caught() {
  return caught_signal != 0;
}

void StopSignals::sleep(double seconds) {
  for (int tenth = 0; tenth < 10 * seconds && !caught(); ++tenth) {
    usleep(100'000);
  }
}

}  // namespace queuegrid
