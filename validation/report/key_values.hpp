#pragma once

// Turns the values of a campaign's varied key into positions on a figure's axis.
//
// Values that are all numbers are brought to one unit. Any others are numbered in the order in which they
// come.

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace queuegrid {

/// Numbers things in the order in which they first come.
class Order {
 public:
  std::size_t of(const std::string& name) {
    const auto [entry, is_new] = places_.try_emplace(name, names_.size());
    if (is_new) {
      names_.push_back(name);
    }
    return entry->second;
  }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

 private:
  std::map<std::string, std::size_t> places_;
  std::vector<std::string> names_;
};

/// A key's values as numbers in the unit of the first.
struct Numbers {
  std::map<std::string, double> values;
  std::string unit;
};

/// Nothing if they are not all such.
[[nodiscard]] std::optional<Numbers> numbers_of(const std::vector<std::string>& texts,
                                                const std::string& key);

}  // namespace queuegrid
