#pragma once

// Reads an input file as UTF-8 text, whichever encoding and line ends it was saved with.

#include <filesystem>
#include <string>

#include "model/base/errors.hpp"
#include "model/base/limits.hpp"

namespace queuegrid {

/// The one reader of input files. Returns UTF-8 with LF line ends and no byte-order mark.
/// Takes UTF-8, UTF-16 and UTF-32; any other text is read as the encoding that its XML declaration names,
/// or else as the first of Windows-1252, Shift-JIS and Latin-1 that fits.
/// A file that cannot be opened is reported at `named_at`, where the user named it.
[[nodiscard]] std::string read_text_file(const std::filesystem::path& path, const Location& named_at,
                                         std::size_t largest = largest_data_file);

}  // namespace queuegrid
