#include "validation/campaign/values.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "model/base/origin.hpp"
#include "model/base/text.hpp"
#include "validation/run/replay.hpp"

namespace queuegrid {
namespace {

bool ends_in(const std::string& key, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, std::string_view(key).substr(key.rfind('.') + 1)) != words.end();
}

bool names_file(const std::string& key) {
  return ends_in(key, {"platform", "trace", "file"});
}

std::string in_folder(const std::string& folder, const std::string& path) {
  return path.starts_with('/') ? path : folder + path;
}

/// On one line. With a `folder`, a law's file becomes absolute.
std::string as_toml(const Field& value,
                    const std::string& folder) {  // NOLINT(misc-no-recursion): toml++ bounds the depth
  const toml::node& node = value.node();
  std::vector<std::string> parts;
  if (const auto* table = node.as_table()) {
    for (const Field& entry : table->empty() ? std::vector<Field>{} : value.entries()) {
      const bool bare =
          entry.key().find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-") ==
          std::string::npos;
      const toml::value<std::string> key(entry.key());
      parts.push_back((bare ? entry.key() : as_toml({"", key}, "")) + " = " + as_toml(entry, folder));
    }
    return fmt::format("{{ {} }}", fmt::join(parts, ", "));
  }
  if (const auto* array = node.as_array()) {
    for (const toml::node& item : *array) {
      parts.push_back(as_toml({"", item}, folder));
    }
    return fmt::format("[{}]", fmt::join(parts, ", "));
  }
  if (const auto* real = node.as_floating_point()) {
    return fmt::format("{}", real->get());
  }
  std::ostringstream text;
  if (node.is_string()) {
    text << toml::toml_formatter(
        toml::value<std::string>(value.key() == "file" ? in_folder(folder, value.text()) : value.text()),
        toml::format_flags::allow_unicode_strings);
  } else {
    text << toml::toml_formatter(node, toml::format_flags::none);
  }
  return text.str();
}

std::vector<Setting> read_files(const std::string& key, const Field& pattern, const std::string& folder) {
  const std::string written = pattern.text();
  std::vector<std::string> paths{in_folder(folder, written)};
  if (std::error_code absent; !std::filesystem::exists(paths[0], absent)) {
    std::string escaped;
    for (const char letter : folder) {
      escaped +=
          std::string(std::string_view("*?[\\").find(letter) != std::string_view::npos ? "\\" : "") + letter;
    }
    glob_t found{};
    glob(in_folder(escaped, written).c_str(), GLOB_NOSORT, nullptr, &found);
    paths.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
    globfree(&found);
    std::ranges::sort(paths);
  }
  if (paths.empty()) {
    pattern.refuse("matches no file", "check the path; it is relative to the campaign's folder");
  }
  std::vector<Setting> settings;
  for (const std::string& path : ends_in(key, {"trace"}) ? find_traces(paths) : paths) {
    settings.push_back(file_setting(key, path, written.starts_with('/') ? path : path.substr(folder.size()),
                                    pattern.where()));
  }
  return settings;
}

/// The ends and the step of a range, all in the unit of its start.
class Range {
 public:
  explicit Range(const Field& table)
      : table_(table), fields_(table, "the range", {"from", "to", "step", "count", "factor", "log"}) {
    const Field from = fields_.require("from", "1");
    const std::string text = with_decimal_point(value_text(from));
    for (std::size_t digits = text.size(); digits > 0 && !start_; --digits) {
      start_ = parse_number(trim(text.substr(0, digits)));
      unit_ = trim(std::string_view(text).substr(digits));
    }
    if (!start_ || !std::isfinite(*start_)) {
      from.refuse("is not a number", "write one, with its unit if it has one");
    }
  }

  [[nodiscard]] const std::string& unit() const { return unit_; }

  [[nodiscard]] std::vector<double> values() const {
    const double from = start_.value_or(0);
    const double to = in_unit(fields_.require("to", "10"));
    const auto log = fields_.find("log");
    const auto count = fields_.find("count");
    const auto factor = fields_.find("factor");
    const bool geometric = factor || (log && log->flag());
    if (geometric && !(from > 0 && to > 0)) {
      table_.refuse("is logarithmic and does not lie above 0", "start and end it above 0");
    }
    const double span = geometric ? std::log(to / from) : to - from;
    double step = 0;
    if (count) {
      fields_.exclude("count", {"step", "factor"}, "keep one of them");
      step = span / static_cast<double>(count->whole(2, most_points) - 1);
    } else if (geometric) {
      fields_.exclude("a logarithmic range", {"step"}, "give it a count or a factor");
      step = std::log(fields_.require("factor", "2").value(Dimension::number));
    } else {
      const auto given = fields_.find("step");
      step = given ? in_unit(*given) : 1;
    }
    const double steps = span == 0 ? 0 : std::floor(span / step + 1e-9);
    if (!(steps >= 0 && steps < most_points)) {
      table_.refuse(steps < 0 || step == 0 ? "never reaches its end"
                                           : fmt::format("has more than {} values", most_points),
                    "check its step");
    }
    std::vector<double> all(static_cast<std::size_t>(steps) + 1);
    for (std::size_t index = 0; index < all.size(); ++index) {
      const double gone = static_cast<double>(index) * step;
      all[index] = geometric ? from * std::exp(gone) : from + gone;
    }
    return all;
  }

 private:
  [[nodiscard]] double in_unit(const Field& field) const {
    const std::string text = with_decimal_point(value_text(field));
    for (const Dimension dimension : all_dimensions) {
      const auto one = convert(1, unit_, dimension);
      const auto value = parse_value(text, dimension);
      if (one && value && std::isfinite(*value) && (unit_.empty() || !parse_number(text))) {
        return *value / *one;
      }
    }
    field.refuse("is no value of the same kind as from", "give from, to and step the same kind of unit");
  }

  const Field& table_;
  Fields fields_;
  std::optional<double> start_;
  std::string unit_;
};

/// Those of a key that counts things are rounded. None comes twice.
std::vector<double> values_of(const std::string& key, const Range& range) {
  std::vector<double> values = range.values();
  if (ends_in(key, {"cores", "count", "nodes", "waiting_room", "d", "replicas", "virtual_servers", "seed",
                    "states", "fit", "jobs", "max_jobs", "priority"})) {
    std::ranges::transform(values, values.begin(), [](double value) { return std::round(value); });
  }
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

std::vector<Setting> read_range(const std::string& key, const Field& table) {
  const Range range(table);
  const std::string origin = override_at(table.where());
  std::vector<Setting> settings;
  for (const double value : values_of(key, range)) {
    const std::string text = fmt::format("{:.12g}{}", value, range.unit());
    if (settings.empty() || settings.back().text != text) {
      settings.push_back({text, {key, text, origin}});
    }
  }
  return settings;
}

}  // namespace

std::vector<std::pair<std::string, Field>> dotted_entries(
    const Field& table) {  // NOLINT(misc-no-recursion): as above
  std::vector<std::pair<std::string, Field>> all;
  for (const Field& entry :
       table.node().is_table() && table.node().as_table()->empty() ? std::vector<Field>{} : table.entries()) {
    const toml::table* inner = entry.node().as_table();
    if (inner == nullptr || inner->is_inline()) {
      all.emplace_back(entry.key(), entry);
      continue;
    }
    for (const auto& [key, value] : dotted_entries(entry)) {
      all.emplace_back(entry.key() + "." + key, value);
    }
  }
  return all;
}

std::string value_text(const Field& value) {
  return value.node().is_string() ? value.text() : as_toml(value, "");
}

Setting file_setting(const std::string& key, const std::string& path, const std::string& text,
                     const Location& where) {
  const toml::value<std::string> value(path);
  return {text, {key, as_toml({"", value}, ""), override_at(where)}};
}

Setting read_setting(const std::string& key, const Field& value, const std::string& folder) {
  if (names_file(key)) {
    return file_setting(key, in_folder(folder, value.text()), value.text(), value.where());
  }
  return {value_text(value), {key, as_toml(value, folder), override_at(value.where())}};
}

std::vector<Setting> read_settings(const std::string& key, const Field& values, const std::string& folder) {
  if (values.node().is_table()) {
    return read_range(key, values);
  }
  std::vector<Setting> settings;
  for (const Field& value : values.one_or_more()) {
    const std::vector<Setting> own =
        names_file(key) ? read_files(key, value, folder) : std::vector{read_setting(key, value, folder)};
    settings.insert(settings.end(), own.begin(), own.end());
  }
  return settings;
}

std::size_t count_settings(const std::string& key, const Field& values) {
  return values.node().is_table() ? values_of(key, Range(values)).size() : values.one_or_more().size();
}

}  // namespace queuegrid
