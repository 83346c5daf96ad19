#pragma once

// Reads the values that a campaign gives a key: lists, ranges and patterns of files.
//
// Each value becomes a Setting, which has the override to apply and the text that the results show.
// read_campaign() builds its axes from them.

#include <string>
#include <utility>
#include <vector>

#include "model/read/toml_fields.hpp"
#include "validation/campaign/campaign.hpp"

namespace queuegrid {

/// The entries of a table, with the keys of inner tables joined by dots. A range, a law and { every = N } are
/// values.
[[nodiscard]] std::vector<std::pair<std::string, Field>> dotted_entries(const Field& table);

/// A value as the results show it.
[[nodiscard]] std::string value_text(const Field& value);

/// One value for the key. A path in it is relative to `folder`.
[[nodiscard]] Setting read_setting(const std::string& key, const Field& value, const std::string& folder);

/// A list or a range. For a key that names files, also patterns and folders.
[[nodiscard]] std::vector<Setting> read_settings(const std::string& key, const Field& values,
                                                 const std::string& folder);

/// How many those are, if each pattern or folder counts as one.
[[nodiscard]] std::size_t count_settings(const std::string& key, const Field& values);

/// The key set to a file, which is shown as `text`.
[[nodiscard]] Setting file_setting(const std::string& key, const std::string& path, const std::string& text,
                                   const Location& where);

}  // namespace queuegrid
