#include "model/element_names.hpp"

#include <fmt/core.h>

#include "model/text.hpp"

namespace queuegrid {

std::string ElementNames::declare(const Fields& fields, const std::string& kind, std::size_t index) {
  const Field field = fields.require("name", fmt::format("\"{}1\"", kind));
  std::string name = field.text();
  if (trim(name).empty() || name == "run" || name.find('.') != std::string::npos || printable(name) != name) {
    field.refuse("cannot be a name", R"(use text without dots or control characters, other than "run")");
  }
  if (const auto [earlier, is_new] = entries_.emplace(name, Entry{kind, index, field.where()}); !is_new) {
    field.refuse("is also the name at " + to_string(earlier->second.where), "give each element its own name");
  }
  return name;
}

std::size_t ElementNames::resolve(const Field& field, const std::string& kind) const {
  if (!field.node().is_string()) {
    field.refuse("is not one name", fmt::format("name one [[{}]], in quotes", kind));
  }
  if (const auto found = entries_.find(field.text()); found != entries_.end() && found->second.kind == kind) {
    return found->second.index;
  }
  std::vector<std::string> names;
  for (const auto& [name, entry] : entries_) {
    if (entry.kind == kind) {
      names.push_back(name);
    }
  }
  field.refuse(fmt::format("is not the name of any [[{}]]", kind),
               names.empty() ? "add one with that name" : suggest(field.text(), names));
}

std::optional<Location> ElementNames::declared_at(const std::string& name) const {
  const auto found = entries_.find(name);
  return found != entries_.end() ? std::optional(found->second.where) : std::nullopt;
}

}  // namespace queuegrid
