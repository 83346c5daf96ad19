#pragma once

// A test fixture that runs the built program through a shell, and keeps its output and exit status.

#include <fmt/core.h>
#include <sys/wait.h>

#include "model/tests/support.hpp"

namespace queuegrid {

/// The program as a user runs it.
class Command : public testing::Test, protected Scratch {
 protected:
  /// Runs a shell command in which `queuegrid` is the built program and $T the scratch folder.
  int shell(const std::string& command) {
    write("command", fmt::format("export PATH='{}':$PATH T='{}'\n{}\n", QUEUEGRID_FOLDER, path(""), command));
    const int status = std::system(
        fmt::format("bash '{}' >'{}' 2>'{}'", path("command"), path("stdout"), path("stderr")).c_str());
    return WEXITSTATUS(status);
  }
  [[nodiscard]] std::string out() const { return read("stdout"); }
  [[nodiscard]] std::string err() const { return read("stderr"); }

  /// Runs it in the scratch folder, and returns its output without the last line end. It must succeed.
  std::string run(const std::string& command) {
    EXPECT_EQ(shell("set -e -o pipefail; R=$PWD; cd $T\n" + command), 0) << command << '\n' << err();
    const std::string text = out();
    return text.substr(0, text.find_last_not_of('\n') + 1);
  }
};

}  // namespace queuegrid
