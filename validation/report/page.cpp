#include "validation/report/page.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <kainjow/mustache.hpp>
#include <map>
#include <sstream>

#include "model/base/text.hpp"
#include "validation/files/output_file.hpp"
#include "validation/results/digest.hpp"

namespace queuegrid {
namespace {

namespace mustache = kainjow::mustache;

constexpr const char* frame = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{{title}}</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1080px; margin: 2em auto; padding: 0 1em; }
h1, h2, h3, p, li, td, figcaption { overflow-wrap: anywhere; }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ccc; }
h2, h3 { break-after: avoid; }
p { max-width: 52em; }
nav a { margin-right: 1.2em; color: #005a8c; }
ul { list-style: none; padding: 0; }
li { display: grid; grid-template-columns: 7.5em 1fr; gap: .6em; margin: .3em 0; align-items: start; }
li b { border-left: 5px solid #888; padding-left: .5em; }
.good { border-color: #009E73; } .differs { border-color: #E69F00; } .bad { border-color: #D55E00; color: #A33F00; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; margin: .8em 0; }
th, td { text-align: left; padding: .15em .6em; border-bottom: 1px solid #e3e3e3; vertical-align: top; }
th { border-bottom-color: #888; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.word { white-space: nowrap; }
figure { display: inline-block; vertical-align: top; width: 520px; max-width: 100%; margin: .8em 16px .8em 0; break-inside: avoid; }
figure svg { width: 100%; height: auto; }
figcaption { font-size: 13px; } figcaption span { color: #555; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #f4f4f4; padding: .6em; font-size: 13px; }
summary { cursor: pointer; color: #005a8c; margin: .4em 0; }
@media print {
  body { font-size: 11px; margin: 0; } table, figcaption { font-size: 9px; } nav { display: none; }
  figure { width: 47%; } tr, li { break-inside: avoid; } details::details-content { content-visibility: visible; }
}
</style>
</head>
<body>
<h1>{{title}}</h1>
{{{body}}}
</body>
</html>
)";

std::string render(const char* pattern, const std::vector<std::pair<const char*, std::string>>& values) {
  static std::map<const char*, mustache::mustache> parsed;
  mustache::data data;
  for (const auto& [key, value] : values) {
    data.set(key, value);
  }
  return parsed.try_emplace(pattern, pattern).first->second.render(data);
}

/// On one line.
std::string flat(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return printable(text);
}

const char* class_of(const std::vector<TextRow>& rows, std::size_t column) {
  const auto all = [&](auto test) {
    return std::all_of(rows.begin() + 1, rows.end(),
                       [&](const TextRow& row) { return row[column].empty() || test(row[column]); });
  };
  if (all([](const std::string& cell) {
        return cell.size() < 30 && (cell.find_first_of("0123456789+-~<") == 0 || cell == "no value");
      })) {
    return "number";
  }
  return all([](const std::string& cell) { return cell.size() < 32; }) ? "word" : "";
}

}  // namespace

Page::Page(std::filesystem::path results, std::string title)
    : results_(std::move(results)), title_(std::move(title)) {}

void Page::add(const char* pattern, const std::vector<std::pair<const char*, std::string>>& values) {
  body_ += render(pattern, values);
}

void Page::heading(int level, const std::string& text, const std::string& anchor) {
  const std::vector<std::pair<const char*, std::string>> values{
      {"level", std::to_string(level)}, {"text", flat(text)}, {"anchor", anchor}};
  add(anchor.empty() ? "<h{{level}}>{{text}}</h{{level}}>\n"
                     : "<h{{level}} id=\"{{anchor}}\">{{text}}</h{{level}}>\n",
      values);
  contents_ += anchor.empty() ? "" : render("<a href=\"#{{anchor}}\">{{text}}</a> ", values);
}

void Page::contents() {
  contents_at_ = body_.size();
}

void Page::paragraphs(const std::string& text) {
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 2) {
    end = std::min(text.find("\n\n", start), text.size());
    if (const std::string own(trim(text.substr(start, end - start))); !own.empty()) {
      add("<p>{{text}}</p>\n", {{"text", flat(own)}});
    }
  }
}

void Page::code(const std::string& text) {
  add("<pre>{{text}}</pre>\n", {{"text", text}});
}

void Page::findings(const std::vector<Finding>& list) {
  constexpr std::array tones{"good", "open", "differs", "bad"};
  body_ += "<ul>\n";
  for (const Finding& finding : list) {
    add("<li><b class=\"{{tone}}\">{{lead}}</b> <span>{{text}}</span></li>\n",
        {{"tone", tones.at(static_cast<std::size_t>(finding.tone))},
         {"lead", finding.lead},
         {"text", flat(finding.text)}});
  }
  body_ += "</ul>\n";
}

void Page::table(const std::vector<TextRow>& rows, const std::string& summary) {
  if (rows.size() < 2) {
    return;
  }
  std::vector<std::pair<std::size_t, const char*>> columns;
  for (std::size_t column = 0; column < rows[0].size(); ++column) {
    if (std::any_of(rows.begin() + 1, rows.end(), [&](const TextRow& row) { return !row[column].empty(); })) {
      columns.emplace_back(column, class_of(rows, column));
    }
  }
  if (!summary.empty()) {
    add("<details><summary>{{text}}</summary>", {{"text", flat(summary)}});
  }
  body_ += "<div class=\"table\"><table>\n";
  for (const TextRow& row : rows) {
    body_ += &row == rows.data() ? "<thead><tr>" : "<tr>";
    for (const auto& [column, kind] : columns) {
      add(&row == rows.data() ? "<th class=\"{{kind}}\">{{text}}</th>"
                              : "<td class=\"{{kind}}\">{{text}}</td>",
          {{"kind", kind}, {"text", flat(row[column])}});
    }
    body_ += &row == rows.data() ? "</tr></thead>\n" : "</tr>\n";
  }
  body_ += summary.empty() ? "</table></div>\n" : "</table></div></details>\n";
}

void Page::figure(const Figure& figure, const std::string& stem) {
  if (figure.plots.empty() && figure.diagram.boxes.empty()) {
    return;
  }
  std::string name = fmt::format("{:02}-{}", ++figures_, stem.substr(0, 60));
  std::ranges::replace_if(
      name, [](char letter) { return std::isalnum(static_cast<unsigned char>(letter)) == 0 || letter < 0; },
      '-');
  make_folder(results_ / "figures");
  const auto keep = [&](const char* ending, const std::string& bytes) {
    write_file(results_ / "figures" / *files_.insert(name + ending).first, bytes, false);
  };
  keep(".csv", to_csv(figure));
  std::optional<Drawing> drawing;
  try {
    drawing = lacks_gnuplot_ ? std::nullopt : draw(figure, fmt::format("figure{}", figures_));
  } catch (const RunError& error) {
    paragraphs(fmt::format("\"{}\" could not be drawn: {}.", figure.title, error.what()));
    return;
  }
  if (!drawing) {
    lacks_gnuplot_ = true;
    return;
  }
  keep(".svg", drawing->svg);
  keep(".pdf", drawing->pdf);
  add("<figure><figcaption><b>{{title}}.</b> {{caption}} "
      "<span>figures/{{name}}</span></figcaption>\n{{{svg}}}</figure>\n",
      {{"title", flat(figure.title)},
       {"caption", flat(figure.caption)},
       {"name", name},
       {"svg", drawing->svg.substr(drawing->svg.find("<svg"))}});
}

void Page::write() {
  std::string start = contents_.empty() ? "" : "<nav>" + contents_ + "</nav>\n";
  if (lacks_gnuplot_) {
    const std::string advice =
        "The report has no figures, since gnuplot is not installed. Install it (on Debian, apt install "
        "gnuplot-nox) and "
        "run queuegrid report on this folder. Their data is in figures/.";
    spdlog::warn("{}", advice);
    start += "<p>" + advice + "</p>\n";
  }
  body_.insert(contents_at_, start);
  write_file(results_ / "report.html", render(frame, {{"title", flat(title_)}, {"body", body_}}));
  // Only files that this list names are ours to remove.
  const std::filesystem::path list = results_ / "figures/.written";
  std::istringstream earlier(read_bytes(list.string()).value_or(""));
  for (std::string name; std::getline(earlier, name);) {
    if (std::error_code ignored; !files_.contains(name) && name.find('/') == std::string::npos) {
      std::filesystem::remove(results_ / "figures" / name, ignored);
    }
  }
  if (!files_.empty()) {
    write_file(list, fmt::format("{}\n", fmt::join(files_, "\n")), false);
  }
}

}  // namespace queuegrid
