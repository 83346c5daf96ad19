#include "model/base/errors.hpp"

#include <utility>

#include "model/base/text.hpp"

namespace queuegrid {

std::string to_string(const Location& where) {
  std::string text = where.file;
  if (where.line > 0) {
    text += ":" + std::to_string(where.line);
    if (where.column > 0) {
      text += ":" + std::to_string(where.column);
    }
  }
  return text;
}

InputError::InputError(Problem problem)
    : std::runtime_error(printable(to_string(problem.where)) + ": error: " + printable(problem.cause) +
                         "\n  fix: " + printable(problem.fix)),
      problem_(std::move(problem)) {}

void refuse_unbuilt(const Location& where, const std::string& feature, const std::string& fix) {
  throw InputError({.where = where, .cause = "support for " + feature + " is not built yet", .fix = fix});
}

}  // namespace queuegrid
