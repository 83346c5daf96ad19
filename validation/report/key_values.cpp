#include "validation/report/key_values.hpp"

#include <algorithm>

#include "model/base/text.hpp"
#include "model/base/units.hpp"

namespace queuegrid {

std::optional<Numbers> numbers_of(const std::vector<std::string>& texts, const std::string& key) {
  const std::size_t digits = texts[0].find_last_of("0123456789") + 1;
  Numbers numbers{.unit = std::string(trim(std::string_view(texts[0]).substr(digits)))};
  for (const Dimension dimension : all_dimensions) {
    const auto one = convert(1, numbers.unit, dimension);
    if (one && std::ranges::all_of(texts, [&](const std::string& text) {
          const auto value = parse_value(text, dimension);
          numbers.values[text] = value.value_or(0) / one.value_or(1);
          return value.has_value();
        })) {
      const std::string_view last = std::string_view(key).substr(key.rfind('.') + 1);
      if (numbers.unit.empty() && (last.ends_with("rate") || last.starts_with("mean") || last == "stale" ||
                                   last == "deadline" || last == "work")) {
        numbers.unit = last.ends_with("rate") ? "1/s" : "s";
      }
      return numbers;
    }
  }
  return std::nullopt;
}

}  // namespace queuegrid
