#include "model/text_file.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <string_view>
#include <system_error>

namespace queuegrid {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t largest_file = std::size_t{1} << 30U;

std::string read_bytes(const std::filesystem::path& path, const Location& named_at) {
  const auto refuse = [&] {
    return InputError({.where = named_at,
                       .cause = fmt::format("cannot read \"{}\": {}", path.string(),
                                            std::generic_category().message(errno)),
                       .fix = "check the path; one in a scenario is relative to the scenario's folder"});
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
  if (!file) {
    throw refuse();
  }
  std::string bytes;
  std::array<char, 65536> block{};
  while (std::feof(file.get()) == 0) {
    const std::size_t count = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) {
      throw refuse();
    }
    bytes.append(block.data(), count);
    if (bytes.size() > largest_file) {
      throw InputError(
          {.where = {path.string()}, .cause = "the file is larger than 1 GiB", .fix = "use a part of it"});
    }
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

std::string legacy_encoding(std::string_view bytes) {
  if (bytes.starts_with("<?xml")) {
    const std::string_view declaration = bytes.substr(0, bytes.find("?>"));
    const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
    if (open != std::string_view::npos) {
      const std::size_t close = declaration.find_first_of("\"'", open + 1);
      return std::string(declaration.substr(open + 1, close - open - 1));
    }
  }
  return "WINDOWS-1252";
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

std::string read_text_file(const std::filesystem::path& path, const Location& named_at) {
  std::string bytes = read_bytes(path, named_at);
  const std::string encoding = marked_encoding(bytes);
  std::optional<std::string> text = to_utf8(bytes, encoding);
  if (!text && encoding == "UTF-8") {
    text = to_utf8(bytes, legacy_encoding(bytes));
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError({.where = {path.string()},
                      .cause = "the file is not text in an encoding that queuegrid knows",
                      .fix = "save it as plain text in UTF-8"});
  }
  normalise(*text);
  return std::move(*text);
}

}  // namespace queuegrid
