#include "model/read/toml_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>

#include "model/base/limits.hpp"
#include "model/base/origin.hpp"
#include "model/base/text.hpp"

namespace queuegrid {
namespace {

Location locate(const toml::source_region& region) {
  const std::string origin = region.path ? *region.path : "";
  return is_override(origin) ? blame(origin) : Location{origin, region.begin.line, region.begin.column};
}

std::string as_written(const toml::node& node) {
  if (const auto* text = node.as_string()) {
    return '"' + text->get().substr(0, 80) + '"';
  }
  if (const auto* integer = node.as_integer()) {
    return std::to_string(integer->get());
  }
  if (const auto* real = node.as_floating_point()) {
    return fmt::format("{}", real->get());
  }
  if (const auto* flag = node.as_boolean()) {
    return flag->get() ? "true" : "false";
  }
  if (node.is_table()) {
    return "a table";
  }
  return node.is_array() ? "a list" : "a date or time";
}

std::optional<double> as_value(const toml::node& node, Dimension dimension) {
  if (const auto* text = node.as_string()) {
    return parse_value(with_decimal_point(text->get()), dimension);
  }
  const auto* integer = node.as_integer();
  const auto amount = integer != nullptr ? static_cast<double>(integer->get()) : node.value_exact<double>();
  return amount ? convert(*amount, "", dimension) : std::nullopt;
}

}  // namespace

Location Field::where() const {
  return locate(node_->source());
}

void Field::refuse(const std::string& fault, const std::string& fix) const {
  throw InputError({where(), fmt::format("{} is {}, which {}", key_, as_written(*node_), fault), fix});
}

double Field::value(Dimension dimension, Sign sign) const {
  const auto amount = as_value(*node_, dimension);
  const std::string fix = "write " + describe(dimension);
  if (!amount && node_->value_or(std::string_view()).find(',') != std::string_view::npos) {
    refuse("has a comma that could be a decimal mark or a thousands separator",
           fix + ", with a decimal point");
  }
  if (!amount) {
    refuse(node_->is_string() || node_->is_number() ? "is not a number with a known unit" : "is not a number",
           fix);
  }
  if (!std::isfinite(*amount)) {
    refuse("is not a finite number", fix);
  }
  if (*amount < 0 && sign != Sign::any) {
    refuse("is negative", fix);
  }
  if (*amount == 0 && sign == Sign::positive) {
    refuse("must be above 0", fix);
  }
  if (*amount != 0 && !has_usable_magnitude(*amount)) {
    refuse("is outside 1e-30 to 1e30", fix);
  }
  return *amount;
}

std::int64_t Field::whole(std::int64_t least, std::int64_t most) const {
  std::optional<std::int64_t> number = node_->value_exact<std::int64_t>();
  if (const auto real = as_value(*node_, Dimension::number);
      !number && real && std::abs(*real) < 0x1p53 && *real == std::floor(*real)) {
    number = static_cast<std::int64_t>(*real);  // such as 1e6
  }
  if (!number || *number < least || *number > most) {
    refuse("is not a usable count", fmt::format("write a whole number from {} to {}", least, most));
  }
  return *number;
}

std::string Field::text() const {
  const auto* text = node_->as_string();
  if (text == nullptr) {
    refuse("is not text", fmt::format("write it in quotes: {} = \"...\"", key_));
  }
  return text->get();
}

bool Field::flag() const {
  if (!node_->is_boolean()) {
    refuse("is not true or false", "write one of them, without quotes");
  }
  return node_->value_or(false);
}

std::size_t Field::choice(const std::vector<std::string>& choices) const {
  const auto found = std::ranges::find(choices, text());
  if (found == choices.end()) {
    refuse("is not one of its choices", suggest(text(), choices));
  }
  return found - choices.begin();
}

std::vector<Reference> Field::references() const {
  std::vector<Reference> all;
  for (const Field& item : one_or_more()) {
    all.push_back(item.reference());
  }
  return all;
}

Reference Field::path() const {
  const Location origin = where();
  const bool by_option = node_->source().path && is_override(*node_->source().path);
  const std::filesystem::path folder = by_option ? "" : std::filesystem::path(origin.file).parent_path();
  return {(folder / text()).string(), origin};
}

std::vector<Field> Field::items() const {
  const auto* array = node_->as_array();
  if (array == nullptr || array->empty()) {
    refuse(array == nullptr ? "is not a list" : "is empty", "write one or more values in square brackets");
  }
  std::vector<Field> all;
  for (const toml::node& item : *array) {
    all.emplace_back(fmt::format("{}[{}]", key_, all.size()), item);
  }
  return all;
}

std::vector<Field> Field::one_or_more() const {
  return node_->is_array() ? items() : std::vector{*this};
}

std::vector<Field> Field::entries() const {
  const auto* table = node_->as_table();
  if (table == nullptr || table->empty()) {
    refuse(table == nullptr ? "is not a table" : "is empty", "write one or more of name = value");
  }
  std::vector<Field> all;
  for (const auto& [key, node] : *table) {
    all.emplace_back(std::string(key.str()), node).named_ = true;
  }
  std::ranges::stable_sort(all, {}, [](const Field& field) {
    return std::pair(field.node_->source().begin.line, field.node_->source().begin.column);
  });
  return all;
}

Fields::Fields(const Field& table, std::string what, const std::vector<std::string>& known)
    : table_(table.node().as_table()), what_(std::move(what)), where_(table.where()) {
  if (table_ == nullptr) {
    table.refuse("is not a table", "give it keys, out of: " + join(known));
  }
  for (const auto& [key, node] : *table_) {
    if (std::ranges::find(known, key.str()) == known.end()) {
      throw InputError({.where = locate(key.source().path ? key.source() : node.source()),
                        .cause = fmt::format("unknown key \"{}\" in {}", key.str(), what_),
                        .fix = suggest(key.str(), known)});
    }
  }
}

std::optional<Field> Fields::find(std::string_view key) const {
  const toml::node* node = table_->get(key);
  return node != nullptr ? std::optional(Field(std::string(key), *node)) : std::nullopt;
}

Field Fields::require(std::string_view key, std::string_view example) const {
  if (auto field = find(key)) {
    return *field;
  }
  throw InputError({.where = where_,
                    .cause = fmt::format("{} has no {}", what_, key),
                    .fix = fmt::format("add it, such as {} = {}", key, example)});
}

void Fields::exclude(std::string_view chosen, std::initializer_list<std::string_view> keys,
                     const std::string& fix) const {
  for (const std::string_view key : keys) {
    if (const auto rival = find(key)) {
      rival->refuse(fmt::format("conflicts with {}", chosen), fix);
    }
  }
}

toml::table parse_toml(std::string_view text, const std::string& origin) {
  check_nesting(text, is_override(origin) ? blame(origin) : Location{origin, 1});
  try {
    return toml::parse(text, origin);
  } catch (const toml::parse_error& error) {
    // Text copied from a web page has no-break spaces between its words.
    if (const std::string plain = boost::algorithm::replace_all_copy(std::string(text), "\u00A0", " ");
        plain != text) {
      return parse_toml(plain, origin);
    }
    throw InputError(
        {.where = locate(error.source()),
         .cause = "this is not valid TOML: " + std::string(error.description()),
         .fix =
             R"(write key = value, with decimal points, and straight quotes around text and units: work = "0.2s")"});
  }
}

}  // namespace queuegrid
