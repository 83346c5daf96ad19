#pragma once

// Says what a released header gave, in a form that compiles and links only while it still does.
//
// A struct may gain fields at its end, an enumeration may gain enumerators at its end, and a type may become
// an alias. Any other change to what is listed is an error.

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <type_traits>

// offsetof works on any struct without virtual bases, though the standard promises less.
#pragma GCC diagnostic ignored "-Winvalid-offsetof"

namespace released {

/// Initialises a T and nothing else, not even a type that T converts to.
template <class T>
struct Exactly {
  template <std::same_as<T> Wanted>
  operator Wanted() const;
};

template <class T>
struct Field {
  std::size_t offset;
};

/// Whether these are the first fields of the struct, in this order. A field that is put among them either
/// moves a later one, or fits into padding and then takes an initialiser of the wrong type.
template <class Struct, class... Types>
constexpr bool starts_with(Field<Types>... fields) {
  std::size_t end = 0;
  const auto is_next = [&]<class T>(Field<T> field) {
    const bool next = field.offset >= end && field.offset < end + alignof(T);
    end = field.offset + sizeof(T);
    return next;
  };
  return (is_next(fields) && ...) && std::is_aggregate_v<Struct> && requires {
    Struct{Exactly<Types>{}...};
  };
}

/// Whether the enumerators have the values 0, 1, 2 and so on.
template <class Enum>
constexpr bool count_up(std::initializer_list<Enum> enumerators) {
  int next = 0;
  for (const Enum enumerator : enumerators) {
    if (static_cast<int>(enumerator) != next++) {
      return false;
    }
  }
  return true;
}

/// Whether a program can make, copy and assign values of these types. They must be complete for that.
template <class... Types>
constexpr bool are_values = (std::semiregular<Types> && ...);

}  // namespace released

#define RELEASED_JOIN(first, second) first##second
#define RELEASED_NAME(number) RELEASED_JOIN(released_, number)

/// STRUCT(Name, FIELD(name, type), ...): a struct and its first fields.
#define STRUCT(name, ...)                                                                  \
  static_assert(                                                                           \
      [] {                                                                                 \
        using Struct = name;                                                               \
        return released::are_values<Struct> && released::starts_with<Struct>(__VA_ARGS__); \
      }(),                                                                                 \
      "the released fields of " #name " must come first, in their order")

#define FIELD(name, ...)                                                                           \
  [] {                                                                                             \
    static_assert(std::is_same_v<decltype(Struct::name), __VA_ARGS__>, #name " has another type"); \
    return released::Field<__VA_ARGS__>{offsetof(Struct, name)};                                   \
  }()

/// ENUM(Name, enumerator, ...): an enumeration and its first enumerators.
#define ENUM(name, ...)                                 \
  static_assert(                                        \
      [] {                                              \
        using enum name;                                \
        return released::count_up<name>({__VA_ARGS__}); \
      }(),                                              \
      "the released enumerators of " #name " must come first, in their order")

// These keep the function's address in the object file, so the linker has to find it.

/// FUNCTION(name, result(parameters))
#define FUNCTION(name, ...) \
  [[gnu::used]] static const std::add_pointer_t<__VA_ARGS__> RELEASED_NAME(__COUNTER__) = &name

/// METHOD(Class, name, result(parameters) const)
#define METHOD(owner, name, ...)                                                                    \
  [[gnu::used]] static std::type_identity_t<__VA_ARGS__> owner::*const RELEASED_NAME(__COUNTER__) = \
      &owner::name
