#pragma once

// The currencies of hourly prices, in the headers and cells of a CSV file.
//
// Nothing is converted, so a file must keep to one. The table reader shows PriceUnits each currency that it
// meets, and a second one is refused.

#include <string>
#include <string_view>

#include "model/base/errors.hpp"

namespace queuegrid {

/// Whether it is a currency, an hour or both, as in "USD", "per hour" and "$/h".
[[nodiscard]] bool is_price_unit(std::string_view unit);

class PriceUnits {
 public:
  /// Refuses a unit that is none of those, and a second currency.
  void add(std::string_view unit, const Location& where);

  /// Adds the currency of a cell such as "$0.10" or "0,10 EUR", and returns its number.
  [[nodiscard]] std::string number_of(const std::string& cell, const Location& where);

 private:
  std::string currency_;
};

}  // namespace queuegrid
