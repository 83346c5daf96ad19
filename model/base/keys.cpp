#include "model/base/keys.hpp"

#include <algorithm>
#include <sstream>

#include "model/base/text.hpp"

namespace queuegrid {

std::vector<std::string> split_key(const std::string& key) {
  std::vector<std::string> parts;
  std::istringstream dotted(key + ".");
  for (std::string part; std::getline(dotted, part, '.');) {
    parts.emplace_back(trim(part));
  }
  return parts;
}

bool replaces(const std::string& later, const std::string& earlier) {
  const auto plain = [](const std::string& key) {
    std::vector<std::string> parts = split_key(key);
    std::ranges::replace(parts.end() - 1, parts.end(), "mean", "rate");
    std::ranges::replace(parts.end() - 1, parts.end(), "jobs", "precision");
    return parts;
  };
  const std::vector<std::string> outer = plain(later);
  const std::vector<std::string> inner = plain(earlier);
  return std::ranges::mismatch(outer, inner).in1 == outer.end();
}

}  // namespace queuegrid
