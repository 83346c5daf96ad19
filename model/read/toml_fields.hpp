#pragma once

// Typed access to TOML values, with errors that name the file, line and key.
//
// A reader wraps a table in Fields with the list of keys that it knows, which refuses any other. It then
// takes each key as a Field, and asks that for a value with a unit, a whole number, a name or a list.
// Scenarios and campaigns are both read this way.

#include <toml++/toml.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/base/errors.hpp"
#include "model/base/units.hpp"

namespace queuegrid {

enum class Sign : std::uint8_t { positive, not_negative, any };

/// One value of a TOML file, which can read itself as a checked type or refuse with its own location.
class Field {
 public:
  Field(std::string key, const toml::node& node) : key_(std::move(key)), node_(&node) {}

  [[nodiscard]] const toml::node& node() const { return *node_; }
  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] Location where() const;

  /// Throws "KEY is VALUE, which `fault`".
  [[noreturn]] void refuse(const std::string& fault, const std::string& fix) const;

  [[nodiscard]] double value(Dimension dimension, Sign sign = Sign::positive) const;
  [[nodiscard]] std::int64_t whole(std::int64_t least, std::int64_t most) const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool flag() const;
  /// The index in `choices` of the word that it is.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
  [[nodiscard]] Reference reference() const { return {text(), where()}; }
  /// One name or a list of them.
  [[nodiscard]] std::vector<Reference> references() const;
  /// A path relative to the file that holds it, or to the working directory if an option set it.
  [[nodiscard]] Reference path() const;
  /// The items of a list that is not empty.
  [[nodiscard]] std::vector<Field> items() const;

  /// Those, or the value itself if it is no list.
  [[nodiscard]] std::vector<Field> one_or_more() const;

  /// The values of a table that is not empty and whose keys are the user's own, in the order of the file.
  [[nodiscard]] std::vector<Field> entries() const;

  /// Whether it is one of those.
  [[nodiscard]] bool named() const { return named_; }

 private:
  std::string key_;
  const toml::node* node_;
  bool named_ = false;
};

/// A TOML table whose keys have been checked.
class Fields {
 public:
  /// `what` names the table in messages. A key outside `known` is refused, with the nearest known one.
  Fields(const Field& table, std::string what, const std::vector<std::string>& known);

  [[nodiscard]] std::optional<Field> find(std::string_view key) const;
  /// `example` is a value to show if the key is missing.
  [[nodiscard]] Field require(std::string_view key, std::string_view example) const;
  /// Refuses any of `keys` that is there beside `chosen`.
  void exclude(std::string_view chosen, std::initializer_list<std::string_view> keys,
               const std::string& fix) const;
  [[nodiscard]] const Location& where() const { return where_; }

 private:
  const toml::table* table_;
  std::string what_;
  Location where_;
};

/// `origin` is the file's path, or the command-line option that holds the text.
[[nodiscard]] toml::table parse_toml(std::string_view text, const std::string& origin);

}  // namespace queuegrid
