#include <fmt/core.h>

#include <algorithm>

#include "model/base/text.hpp"
#include "validation/report/findings.hpp"
#include "validation/report/report.hpp"
#include "validation/report/tables.hpp"

namespace queuegrid {
namespace {

std::string to_lines(const std::vector<Finding>& findings) {
  std::string text;
  for (const Finding& finding : findings) {
    text += fmt::format("{:<10} {}\n", finding.lead, printable(finding.text));
  }
  return text;
}

std::string to_text(std::vector<TextRow> rows, std::string_view alignments) {
  for (TextRow& row : rows) {
    std::ranges::transform(row, row.begin(), printable);
  }
  return rows.size() > 1 ? to_grid(rows, alignments) + '\n' : "";
}

}  // namespace

std::string to_summary(const ResultSet& result_set) {
  constexpr std::size_t most_points = 60;
  std::string text = printable(result_set.manifest.title) + "\n\n";
  for (const Entries* entries : sections_of(result_set, "")) {
    if (const std::vector<const Entry*> ok = finished(*entries); ok.size() <= most_points) {
      const std::vector<TextRow> sizes = sizes_table(ok);
      text += sizes.size() > 1 ? to_text(sizes, "lrl")
                               : to_text(results_table(ok, leading_metrics(*entries, 1)), "llrlrrl");
    }
  }
  for (const StudyText& study : result_set.manifest.studies) {
    text +=
        printable(study.title) + '\n' + to_lines(claims_of(sections_of(result_set, study.name), true)) + '\n';
  }
  return text + to_lines(opening(result_set));
}

}  // namespace queuegrid
