#include "model/read/overrides.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "model/base/keys.hpp"
#include "model/base/origin.hpp"
#include "model/base/text.hpp"
#include "model/read/toml_fields.hpp"

namespace queuegrid {
namespace {

/// Stores the node that `value` spells under `key`. Moving it keeps the option as its source.
void assign(toml::table& table, const std::string& key, const std::string& value, const std::string& option) {
  toml::table parsed = parse_toml("value = " + value, option);
  if (parsed.size() != 1) {
    throw InputError({blame(option), "the value runs over several lines", "give one value"});
  }
  table.erase(key);
  parsed["value"].node()->visit([&](auto& node) { table.insert(key, std::move(node)); });
}

std::string toml_string(const std::string& text) {
  std::ostringstream literal;
  literal << toml::value<std::string>(text);
  return literal.str();
}

toml::table& find_element(toml::table& root, const std::string& name, const Override& change) {
  if (name == "run" && !root.contains(name)) {
    assign(root, name, "{}", change.option);
  }
  if (auto* run = root["run"].as_table(); name == "run" && run != nullptr) {
    return *run;
  }
  std::vector<std::string> names{"run"};
  for (auto&& [kind, node] : root) {
    for (std::size_t i = 0; node.is_array_of_tables() && i < node.as_array()->size(); ++i) {
      toml::table& element = *node.as_array()->get_as<toml::table>(i);
      names.push_back(element["name"].value_or(std::string()));
      if (names.back() == name) {
        return element;
      }
    }
  }
  throw InputError({blame(change.option), fmt::format("the scenario has nothing named \"{}\"", name),
                    suggest(name, names)});
}

/// Removes what the new value replaces under another key.
void drop_rival(toml::table& table, const std::string& key) {
  if (key == "mean" || key == "rate") {
    table.erase(key == "mean" ? "rate" : "mean");
  } else if (key == "precision") {
    table.erase("jobs");
  }
}

}  // namespace

void apply_override(toml::table& root, const Override& change) {
  const std::vector<std::string> path = split_key(change.key);
  toml::table* table = &root;
  if (path.size() > 1) {
    table = &find_element(root, path[0], change);
  }
  for (std::size_t depth = 1; depth + 1 < path.size(); ++depth) {
    table = (*table)[path[depth]].as_table();
    if (table == nullptr) {
      throw InputError(
          {blame(change.option),
           fmt::format("{} is not a table in the scenario, so it has no {}", path[depth], path[depth + 1]),
           fmt::format(R"(set all of it, such as --set '{}.{}={{law="exponential",rate=5}}')", path[0],
                       path[depth])});
    }
  }
  drop_rival(*table, path.back());
  constexpr std::array text_keys{"platform", "title", "file", "trace", "column", "unit"};
  if (std::ranges::find(text_keys, path.back()) != text_keys.end()) {
    assign(*table, path.back(), change.value.starts_with('"') ? change.value : toml_string(change.value),
           change.option);
    return;
  }
  try {
    assign(*table, path.back(), change.value, change.option);
  } catch (const InputError&) {
    if (change.value.find_first_of("{[\"") == 0) {
      throw;
    }
    assign(*table, path.back(), toml_string(change.value), change.option);
  }
}

}  // namespace queuegrid
