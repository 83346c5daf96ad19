#include "model/base/text_file.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <string_view>
#include <system_error>
#include <vector>

namespace queuegrid {
namespace {

using namespace std::string_view_literals;

[[noreturn]] void refuse_binary(const std::filesystem::path& path) {
  throw InputError({{path.string()},
                    "the file is not text in an encoding that queuegrid knows",
                    "save it as plain text in UTF-8; from a spreadsheet, as CSV"});
}

std::string read_bytes(const std::filesystem::path& path, const Location& named_at, std::size_t largest) {
  const auto refuse = [&] {
    return InputError({.where = named_at,
                       .cause = fmt::format("cannot read \"{}\": {}", path.string(),
                                            std::generic_category().message(errno)),
                       .fix = "check the path; one in a scenario is relative to the scenario's folder"});
  };
  const auto check_size = [&](std::uintmax_t size) {
    if (size > largest) {
      throw InputError({{path.string()},
                        fmt::format("the file is larger than {} MiB", largest / mebibyte),
                        "check that it is the right one, or use a part of it"});
    }
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
  if (!file) {
    throw refuse();
  }
  std::string bytes;
  std::error_code is_a_stream;
  if (const std::uintmax_t size = file_size(path, is_a_stream); !is_a_stream) {
    check_size(size);
    bytes.reserve(size);
  }
  std::array<char, 65536> block;
  while (std::feof(file.get()) == 0) {
    const std::string_view part(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
    if (std::ferror(file.get()) != 0) {
      throw refuse();
    }
    if (bytes.empty() && part.find("\0\0\0\0\0\0\0\0"sv) != std::string_view::npos) {
      refuse_binary(path);
    }
    check_size(bytes.size() + part.size());
    bytes += part;
  }
  return bytes;
}

/// Nothing if the bytes are not valid in that encoding, or the encoding is unknown.
std::optional<std::string> to_utf8(std::string& bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return std::nullopt;
  }
  std::string text;
  std::array<char, 65536> block{};
  char* input = bytes.data();
  std::size_t input_left = bytes.size();
  bool valid = true;
  while (valid && input_left > 0) {
    char* output = block.data();
    std::size_t output_left = block.size();
    const std::size_t result = iconv(converter, &input, &input_left, &output, &output_left);
    valid = result != static_cast<std::size_t>(-1) || errno == E2BIG;
    text.append(block.data(), block.size() - output_left);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(text)) : std::nullopt;
}

/// From a byte-order mark, or from the zero bytes that ASCII has in UTF-16.
std::string marked_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) {
    return "UTF-32LE";
  }
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return "UTF-32BE";
  }
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) {
    return "UTF-16LE";
  }
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) {
    return "UTF-16BE";
  }
  return "UTF-8";
}

/// What text that is not UTF-8 may be. Such letters are mostly in names and comments.
std::vector<std::string> legacy_encodings(std::string_view bytes) {
  std::vector<std::string> encodings{"WINDOWS-1252", "CP932", "ISO-8859-1"};
  if (bytes.find_first_of("\x82\x83") !=
      std::string_view::npos) {  // these start a kana, and are rare in the West
    std::swap(encodings[0], encodings[1]);
  }
  if (bytes.starts_with("<?xml")) {
    const std::string_view declaration = bytes.substr(0, bytes.find("?>"));
    const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
    if (open != std::string_view::npos) {
      const std::size_t close = declaration.find_first_of("\"'", open + 1);
      encodings.emplace(encodings.begin(), declaration.substr(open + 1, close - open - 1));
    }
  }
  return encodings;
}

std::optional<std::string> decode(std::string bytes) {
  const std::string encoding = marked_encoding(bytes);
  if (encoding != "UTF-8") {
    return to_utf8(bytes, encoding);
  }
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; })) {
    return bytes;
  }
  std::optional<std::string> text = to_utf8(bytes, encoding);
  for (const std::string& legacy : legacy_encodings(bytes)) {
    if (!text) {
      text = to_utf8(bytes, legacy);
    }
  }
  return text;
}

void normalise(std::string& text) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  std::size_t from = 0;
  while (std::string_view(text).substr(from).starts_with(mark)) {
    from += mark.size();
  }
  std::size_t to = 0;
  bool after_return = false;
  for (; from < text.size(); ++from) {
    const char letter = text[from];
    if (letter != '\n' || !after_return) {
      text[to++] = letter == '\r' ? '\n' : letter;
    }
    after_return = letter == '\r';
  }
  text.resize(to);
  if (text.ends_with('\x1A')) {  // DOS's end-of-file mark
    text.pop_back();
  }
}

}  // namespace

std::string read_text_file(const std::filesystem::path& path, const Location& named_at, std::size_t largest) {
  std::optional<std::string> text = decode(read_bytes(path, named_at, largest));
  if (!text || text->find('\0') != std::string::npos) {
    refuse_binary(path);
  }
  normalise(*text);
  return std::move(*text);
}

}  // namespace queuegrid
