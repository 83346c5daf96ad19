#include "validation/results/digest.hpp"

#include <fmt/format.h>
#include <openssl/sha.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <set>

namespace queuegrid {

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::optional<std::string> read_bytes(const std::string& path) {
  constexpr std::uintmax_t largest = std::uintmax_t{1} << 31U;
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error || size > largest) {
    return std::nullopt;
  }
  std::string bytes(size, '\0');
  std::ifstream file(path, std::ios::binary);
  return file.read(bytes.data(), static_cast<std::streamsize>(size)) ? std::optional(std::move(bytes))
                                                                     : std::nullopt;
}

std::vector<InputFile> digest_files(const std::vector<std::string>& paths) {
  std::vector<InputFile> files;
  std::set<std::string> seen;
  for (const std::string& path : paths) {
    if (seen.insert(path).second) {
      const auto bytes = read_bytes(path);
      files.push_back({path, bytes ? sha256(*bytes) : "unreadable"});
    }
  }
  return files;
}

}  // namespace queuegrid
