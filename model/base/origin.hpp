#pragma once

// Where a TOML value came from, so that an error can blame the right file or option.
//
// TOML text comes from a file or from an override. Its origin is one string, since that is all that the
// parser keeps for a value: a path, an option such as "--seed 7", or the place in a campaign that stands for
// an option.

#include <string>

#include "model/base/errors.hpp"

namespace queuegrid {

/// A path that cannot be taken for an option.
[[nodiscard]] inline std::string file_origin(const std::string& path) {
  return path.starts_with("--") ? "./" + path : path;
}

[[nodiscard]] inline std::string override_at(const Location& where) {
  return "--@" + to_string(where);
}

[[nodiscard]] inline bool is_override(const std::string& origin) {
  return origin.starts_with("--");
}

/// What to blame for an override.
[[nodiscard]] inline Location blame(const std::string& origin) {
  return {origin.starts_with("--@") ? origin.substr(3) : origin};
}

}  // namespace queuegrid
