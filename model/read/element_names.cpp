#include "model/read/element_names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/base/text.hpp"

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
  return resolve(field.reference(), std::vector{kind});
}

std::size_t ElementNames::resolve(const Reference& name, const std::vector<std::string>& kinds) const {
  const auto fits = [&](const Entry& entry) { return std::ranges::find(kinds, entry.kind) != kinds.end(); };
  if (const auto found = entries_.find(name.name); found != entries_.end() && fits(found->second)) {
    return found->second.index;
  }
  std::vector<std::string> names;
  for (const auto& [known, entry] : entries_) {
    if (fits(entry)) {
      names.push_back(known);
    }
  }
  std::string tables;
  for (const std::string& kind : kinds) {
    tables += fmt::format("{}[[{}]]", tables.empty() ? "" : " or ", kind);
  }
  throw InputError({name.where,
                    fmt::format("\"{}\" is not the name of any {}", name.name.substr(0, 80), tables),
                    names.empty() ? "add one with that name" : suggest(name.name, names)});
}

std::optional<Location> ElementNames::declared_at(const std::string& name) const {
  const auto found = entries_.find(name);
  return found != entries_.end() ? std::optional(found->second.where) : std::nullopt;
}

}  // namespace queuegrid
