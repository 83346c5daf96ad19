#pragma once

// Stores each Outcome as a file of its own in a result folder, and reads it back.
//
// A file is named by a hash, and appears whole or not at all, so many processes can write to one folder. Its
// first line is a header, which tells a point's status without parsing the rest. docs/stored-results.md has
// the format.

#include <filesystem>
#include <optional>
#include <string>

#include "validation/results/outcome.hpp"

namespace queuegrid {

inline constexpr int stored_format = 1;

/// What the first line of a stored outcome says.
struct PointHeader {
  Status status = Status::ok;
  std::size_t exact_checks = 0;
  std::string scenario_sha256;  ///< of the scenario file as it was written, whose lines a reason cites
};

/// The folder points/ of a result folder.
class PointStore {
 public:
  explicit PointStore(const std::filesystem::path& results) : folder_(results / "points") {}

  /// Throws InputError if it cannot.
  void make() const;

  [[nodiscard]] std::filesystem::path path_of(const std::string& hash) const {
    return folder_ / (hash + ".json");
  }

  /// Nothing unless the file is there, whole, and for this hash. Throws InputError for a later format.
  [[nodiscard]] std::optional<PointHeader> header(const std::string& hash) const;

  /// Likewise. It has no verdicts yet.
  [[nodiscard]] std::optional<Outcome> read(const std::string& hash) const;

  /// Whole or not at all. An empty `hash` names it by its contents. Returns the name.
  std::string write(std::string hash, const Outcome& outcome, const std::string& scenario_sha256 = "") const;

  /// Removes what killed processes left half written.
  void tidy() const;

 private:
  std::filesystem::path folder_;
};

/// Refuses a stored file from a later version.
void require_known_format(int format, const std::filesystem::path& path);

}  // namespace queuegrid
