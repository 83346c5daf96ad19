#pragma once

// Plain values and vectors of them as bytes, between two processes of the same program.

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

#include "model/base/errors.hpp"

namespace queuegrid {

class ByteWriter {
 public:
  template <class... Values>
  void operator()(const Values&... values) {
    (write(values), ...);
  }

  /// Writes how many items follow.
  template <class Items>
  void count(const Items& items) {
    write(items.size());
  }

  [[nodiscard]] std::string take() { return std::move(bytes_); }

 private:
  template <class Value>
  void write(const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else {
      static_assert(std::is_trivially_copyable_v<typename Value::value_type>);
      count(value);
      bytes_.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
    }
  }

  std::string bytes_;
};

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (read(values), ...);
  }

  /// Makes room for the items that follow.
  template <class Items>
  void count(Items& items) {
    std::size_t size = 0;
    read(size);
    items.resize(size);
  }

 private:
  template <class Value>
  void read(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      copy(&value, sizeof value);
    } else {
      count(value);
      copy(value.data(), value.size() * sizeof value[0]);
    }
  }

  void copy(void* target, std::size_t size) {
    if (size > bytes_.size()) {
      throw RunError("a worker's result was cut short");
    }
    if (size > 0) {
      std::memcpy(target, bytes_.data(), size);
      bytes_.remove_prefix(size);
    }
  }

  std::string_view bytes_;
};

}  // namespace queuegrid
