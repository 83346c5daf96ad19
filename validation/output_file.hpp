#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "sim/temporary_file.hpp"

namespace queuegrid {

/// A file that appears whole or not at all: what was there before stays until `commit`. A pipe or a device is
/// written directly.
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
  std::filesystem::path draft_;  ///< empty for a pipe or a device
  Descriptor file_;
};

/// Makes the folder and those above it. Throws InputError, blaming --out, if it cannot.
void make_folder(const std::filesystem::path& folder);

/// Through an OutputFile.
void write_file(const std::filesystem::path& path, std::string_view bytes, bool sync = true);

}  // namespace queuegrid
