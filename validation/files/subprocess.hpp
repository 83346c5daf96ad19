#pragma once

// Runs other programs, such as gnuplot and Slurm's commands, and collects their output.
//
// A command is a list of words, and no shell reads it. shell_word() and shell_line() quote words for where
// one will, as in a batch script.

#include <functional>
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

/// Each may be empty.
struct Supervision {
  /// The program does not get a variable if its "NAME=VALUE" starts with one of these.
  std::vector<std::string_view> hidden_variables;
  /// Gets each line of standard error as it comes.
  std::function<void(std::string_view)> take_error_line;
  /// Is asked several times a second, with the seconds since the start. If it says so, the program is killed.
  std::function<bool(double)> gives_up;
};

/// Like run_program, with no input.
[[nodiscard]] std::optional<Finished> supervise_program(const std::vector<std::string>& words,
                                                        const Supervision& supervision);

/// A word that a POSIX shell reads back as it is.
[[nodiscard]] std::string shell_word(std::string_view word);

[[nodiscard]] std::string shell_line(const std::vector<std::string>& words);

}  // namespace queuegrid
