#include "model/tables/money.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "model/base/text.hpp"

namespace queuegrid {
namespace {

/// In lower case, and empty if the unit names only the hour.
std::optional<std::string> currency_in(std::string_view unit) {
  std::string name = lower_case(unit);
  std::erase_if(name, [](char letter) { return letter == ' ' || letter == '_'; });
  for (const std::string_view hour : {"/h", "/hr", "/hour", "perh", "perhr", "perhour", "hourly"}) {
    if (name.ends_with(hour)) {
      name.resize(name.size() - hour.size());
      break;
    }
  }
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> signs{{{"us$", "usd"},
                                                                                {"$", "$"},
                                                                                {"\u20AC", "eur"},
                                                                                {"\u00A3", "gbp"},
                                                                                {"\u00A5", "\u00A5"},
                                                                                {"\u20B9", "inr"},
                                                                                {"", ""}}};
  for (const auto& [sign, code] : signs) {
    if (name == sign) {
      return std::string(code);
    }
  }
  constexpr std::array codes{"usd", "eur", "gbp", "jpy", "cny", "inr", "chf", "cad", "aud", "nzd", "sgd",
                             "hkd", "krw", "brl", "mxn", "sek", "nok", "dkk", "pln", "czk", "zar", "twd"};
  return std::ranges::count(codes, name) > 0 ? std::optional(name) : std::nullopt;
}

/// The signs of the dollar and the yen each serve several currencies.
bool stands_for(const std::string& sign, const std::string& code) {
  return sign == code || sign.empty() || (sign == "$" && code.ends_with('d')) ||
         (sign == "\u00A5" && code.ends_with('y'));
}

}  // namespace

bool is_price_unit(std::string_view unit) {
  return currency_in(unit).has_value();
}

void PriceUnits::add(std::string_view unit, const Location& where) {
  const std::optional<std::string> currency = currency_in(unit);
  if (!currency) {
    throw InputError({where, fmt::format("\"{}\" is not a known currency for an hour", unit.substr(0, 60)),
                      "give all prices for an hour in one currency, with a unit such as (USD/h) or none"});
  }
  if (stands_for(currency_, *currency)) {
    currency_ = *currency;
  } else if (!stands_for(*currency, currency_)) {
    throw InputError({where, fmt::format("the prices are in both {} and {}", currency_, *currency),
                      "convert them to one currency"});
  }
}

std::string PriceUnits::number_of(const std::string& cell, const Location& where) {
  const std::size_t first = cell.find_first_of("0123456789.,+-");
  const std::size_t last = cell.find_last_of("0123456789.");
  if (last == std::string::npos) {
    return cell;
  }
  add(std::string(trim(cell.substr(0, first))).append(trim(cell.substr(last + 1))), where);
  return cell.substr(first, last + 1 - first);
}

}  // namespace queuegrid
