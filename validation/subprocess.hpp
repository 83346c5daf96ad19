#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace queuegrid {

struct Finished {
  bool succeeded = false;
  std::string out;
  std::string errors;
};

/// Runs a program from the PATH, without a shell. Nothing if there is no such program.
[[nodiscard]] std::optional<Finished> run_program(const std::vector<std::string>& words,
                                                  std::string_view input = "");

/// A word that a POSIX shell reads back as it is.
[[nodiscard]] std::string shell_word(std::string_view word);

[[nodiscard]] std::string shell_line(const std::vector<std::string>& words);

}  // namespace queuegrid
