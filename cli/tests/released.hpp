#pragma once

// For the tests which show that commands and files written for version 0.1.0 still work, and that programs
// which read its output still find what they look for. They check names and not numbers, and allow more of
// anything. Their inputs are in released/. Neither those nor the tests may be changed to suit a later
// version.

#include <iterator>
#include <nlohmann/json.hpp>

#include "cli/tests/support.hpp"

namespace queuegrid {

using Words = std::vector<std::string>;

inline Words split_words(const std::string& text) {
  std::istringstream words(text);
  return {std::istream_iterator<std::string>(words), {}};
}

class Released : public Command {
 protected:
  void SetUp() override {
    std::filesystem::copy("cli/tests/released", path(""), std::filesystem::copy_options::recursive);
  }

  /// The program's exit status.
  int status_of(const std::string& arguments) { return shell("cd $T; queuegrid " + arguments); }

  /// The program's output. It must succeed.
  std::string output_of(const std::string& arguments) { return run("queuegrid " + arguments); }

  /// The result for the first input.
  nlohmann::json json_of(const std::string& arguments) {
    nlohmann::json first;
    std::istringstream(output_of(arguments + " --format json")) >> first;
    return first;
  }

  /// Runs the program with each of the blank-separated `values` in place of the @ in `arguments`.
  void accepts_each(const std::string& arguments, const std::string& values) {
    for (const std::string& value : split_words(values)) {
      output_of(std::string(arguments).replace(arguments.find('@'), 1, value));
    }
  }
};

}  // namespace queuegrid
