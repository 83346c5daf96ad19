#pragma once

// Writes output files so that a reader never sees half of one.
//
// An OutputFile writes to a draft, which commit() moves into place. Results and reports are written this way,
// since a run can be killed and several machines can share a result folder.

#include <filesystem>
#include <string>
#include <string_view>

#include "sim/process/temporary_file.hpp"

namespace queuegrid {

/// A file that appears whole or not at all: what was there before stays until `commit`. A pipe or a device is
/// written directly. Of several writers, on whichever machines, the last to commit wins.
class OutputFile {
 public:
  /// Throws InputError, blaming `option`, if the file cannot be written. So make it before the work starts.
  OutputFile(std::filesystem::path path, const std::string& option);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void append(std::string_view bytes);
  /// A file with a checksum of its own needs no `sync`, which waits for the disk.
  void commit(bool sync = true);

 private:
  void open();

  std::filesystem::path path_;
  bool direct_ = true;           ///< for a pipe or a device
  std::filesystem::path draft_;  ///< empty unless there is one
  Descriptor file_;
};

/// Makes the folder and those above it. Throws InputError, blaming --out, if it cannot.
void make_folder(const std::filesystem::path& folder);

/// Waits until no other process holds the folder's lock, and holds it until the result is closed. On a file
/// system without locks it does neither.
[[nodiscard]] Descriptor lock_folder(const std::filesystem::path& folder);

/// Through an OutputFile.
void write_file(const std::filesystem::path& path, std::string_view bytes, bool sync = true);

}  // namespace queuegrid
