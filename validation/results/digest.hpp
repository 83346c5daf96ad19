#pragma once

// SHA-256 hashes of texts and files, which tell what inputs a stored result came from.

#include <string>
#include <string_view>
#include <vector>

#include "validation/results/outcome.hpp"

namespace queuegrid {

/// In hexadecimal, as sha256sum prints it.
[[nodiscard]] std::string sha256(std::string_view bytes);

/// All of a regular file; nothing if it cannot be read.
[[nodiscard]] std::optional<std::string> read_bytes(const std::string& path);

/// In their order, each once.
[[nodiscard]] std::vector<InputFile> digest_files(const std::vector<std::string>& paths);

}  // namespace queuegrid
