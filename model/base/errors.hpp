#pragma once

// The exceptions that the program reports to its user, and the places in the input that they point to.
//
// Code that refuses an input throws InputError with a Problem: where it is, its cause and how to fix it.
// UnstableError is the kind for a system without a steady state. RunError is for a run that failed although
// its input was accepted.

#include <cstddef>
#include <stdexcept>
#include <string>

namespace queuegrid {

/// A place in the user's input. `file` can also be a command-line option. Zero means unknown.
struct Location {
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;
};

/// "file:line:column", without the parts that are unknown.
[[nodiscard]] std::string to_string(const Location& where);

/// A name that refers to something else, with the place to blame if that does not exist.
struct Reference {
  std::string name;
  Location where;
};

/// What is wrong with an input, in the user's terms.
struct Problem {
  Location where;
  std::string cause;
  std::string fix;
};

/// Input that is refused (exit status 2).
class InputError : public std::runtime_error {
 public:
  explicit InputError(Problem problem);
  [[nodiscard]] const Problem& problem() const { return problem_; }

 private:
  Problem problem_;
};

/// A well-formed system that has no steady state.
class UnstableError : public InputError {
 public:
  using InputError::InputError;
};

/// A run that crashed, deadlocked or could not write its output (exit status 3).
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Refuses a part of the scenario format that this version cannot simulate.
[[noreturn]] void refuse_unbuilt(const Location& where, const std::string& feature, const std::string& fix);

}  // namespace queuegrid
