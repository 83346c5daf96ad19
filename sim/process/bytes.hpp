#pragma once

// Values as bytes, on their way from a worker to its parent.
//
// cereal does the packing, so a type needs a `serialize` function. Both ends are the same program, so the
// bytes are no stored format.

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>
#include <string>
#include <string_view>

#include "model/base/errors.hpp"

namespace queuegrid {

template <class Value>
[[nodiscard]] std::string to_bytes(const Value& value) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive archive(stream);
  archive(value);
  return std::move(stream).str();
}

template <class Value>
[[nodiscard]] Value from_bytes(std::string_view bytes) {
  std::istringstream stream{std::string(bytes)};
  cereal::BinaryInputArchive archive(stream);
  Value value;
  try {
    archive(value);
  } catch (const cereal::Exception&) {
    throw RunError("a worker's result was cut short");
  }
  return value;
}

}  // namespace queuegrid
