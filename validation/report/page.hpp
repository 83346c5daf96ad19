#pragma once

// Builds the report's HTML page.
//
// write_report() adds headings, paragraphs, tables and figures in reading order, and then calls write(). Page
// escapes the text and embeds the figures, so the page can be sent on as one file.

#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "validation/report/figure.hpp"
#include "validation/report/findings.hpp"

namespace queuegrid {

/// An HTML page that needs no other file. All text that it is given stays text.
class Page {
 public:
  /// Figures are also written to the folder figures/ under `results`.
  Page(std::filesystem::path results, std::string title);

  /// Level 2 or 3. One of level 2 with an `anchor` is listed in the contents.
  void heading(int level, const std::string& text, const std::string& anchor = "");
  void contents();

  /// Empty lines part paragraphs.
  void paragraphs(const std::string& text);
  void code(const std::string& text);
  void findings(const std::vector<Finding>& list);

  /// The first row is the heading. Empty columns are left out, and so is a table without rows. With a
  /// `summary`, it is folded away under that.
  void table(const std::vector<TextRow>& rows, const std::string& summary = "");

  /// Left out if it has nothing to show. Its files are named after `stem`.
  void figure(const Figure& figure, const std::string& stem);

  /// Writes report.html, and removes the figures that an earlier report left.
  void write();

 private:
  void add(const char* pattern, const std::vector<std::pair<const char*, std::string>>& values);

  std::filesystem::path results_;
  std::string title_;
  std::string body_;
  std::string contents_;
  std::size_t contents_at_ = 0;
  std::size_t figures_ = 0;
  std::set<std::string> files_;
  bool lacks_gnuplot_ = false;
};

}  // namespace queuegrid
