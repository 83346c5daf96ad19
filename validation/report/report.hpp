#pragma once

// Turns stored results into the HTML report, or into a summary for the terminal.

#include <filesystem>
#include <string>

#include "validation/report/result_set.hpp"

namespace queuegrid {

/// Writes report.html and figures/ into the result folder.
void write_report(const std::filesystem::path& results, const ResultSet& result_set);

/// For a terminal: the findings of campaigns, and the points of a small one.
[[nodiscard]] std::string to_summary(const ResultSet& result_set);

}  // namespace queuegrid
