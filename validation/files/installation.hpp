#pragma once

// The program's version, its own path, and where the data files that ship with it are.

#include <filesystem>
#include <string>

namespace queuegrid {

/// Such as "0.1.0+3fa4c2d19b07". The part after the + changes with any change to the source.
[[nodiscard]] std::string program_version();

[[nodiscard]] std::filesystem::path program_path();

/// A file or folder that ships with the program, such as "prices". It lies under $QUEUEGRID_DATA, or in
/// share/queuegrid beside or above the program's folder. Throws RunError if it is in none of these.
[[nodiscard]] std::filesystem::path shipped(const std::filesystem::path& name);

}  // namespace queuegrid
