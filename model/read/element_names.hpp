#pragma once

// The names of a scenario's elements, by which one element refers to another.
//
// The readers declare each element's name, and later resolve keys such as `to` into indices. A name that is
// declared twice, or used but never declared, is refused at its place in the file.

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "model/read/toml_fields.hpp"

namespace queuegrid {

/// The names given so far to a scenario's elements.
class ElementNames {
 public:
  /// Reads and checks the `name` of the `index`th element of a kind, such as "vm".
  std::string declare(const Fields& fields, const std::string& kind, std::size_t index);
  /// The index of the element of that kind which the field names.
  [[nodiscard]] std::size_t resolve(const Field& field, const std::string& kind) const;

  /// The same for kinds that share their indices.
  [[nodiscard]] std::size_t resolve(const Reference& name, const std::vector<std::string>& kinds) const;
  [[nodiscard]] std::optional<Location> declared_at(const std::string& name) const;

 private:
  struct Entry {
    std::string kind;
    std::size_t index;
    Location where;
  };
  std::map<std::string, Entry> entries_;
};

}  // namespace queuegrid
