#pragma once

// Writes an optional number as JSON, with null where it is absent.

#include <nlohmann/json.hpp>
#include <optional>

namespace queuegrid {

template <class Json = nlohmann::json>
[[nodiscard]] Json or_null(const std::optional<double>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace queuegrid
