#include "validation/report/script.hpp"

#include <fmt/core.h>

#include <boost/algorithm/string/replace.hpp>

#include "model/base/text.hpp"

namespace queuegrid {

std::string shortened(std::string text, std::size_t most) {
  text = printable(text);
  if (count_letters(text) <= most) {
    return text;
  }
  const auto boundary = [&](std::size_t letters) {
    std::size_t end = 0;
    while (count_letters(std::string_view(text).substr(0, end + 1)) <= letters) {
      ++end;
    }
    return end;
  };
  return text.substr(0, boundary(most / 3)) + "\u2026" +
         text.substr(boundary(count_letters(text) - (most - 1 - most / 3)));
}

std::string literal(std::string text) {
  boost::algorithm::replace_all(text, "&#", "&\u200B#");  // its SVG would pass that on as an entity
  std::string quoted = "\"";
  for (const char byte : text) {
    const bool letter = (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
    quoted += letter ? std::string(1, byte) : fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
  }
  return quoted + '"';
}

}  // namespace queuegrid
