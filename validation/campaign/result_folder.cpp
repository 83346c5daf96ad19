#include "validation/campaign/result_folder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/base/text.hpp"
#include "validation/files/installation.hpp"
#include "validation/files/output_file.hpp"
#include "validation/output/output.hpp"
#include "validation/report/report.hpp"
#include "validation/store/point_store.hpp"

namespace queuegrid {
namespace {

/// A number such as -1 must stay a number.
std::string value_cell(const std::string& value) {
  return parse_number(value) ? value : csv_text(value);
}

/// Writes a campaign's results.csv as its points come.
class CampaignTable {
 public:
  CampaignTable(const std::filesystem::path& results, const Manifest& manifest, const MergeOutlets& outlets)
      : file_(results / "results.csv", "--out"), echo_(outlets.csv), several_(manifest.sections.size() > 1) {
    text_ = several_ ? "campaign,point" : "point";
    for (const Section& section : manifest.sections) {
      for (const std::string& key : section.keys) {
        if (std::ranges::count(keys_, key) == 0) {
          text_ += "," + csv_text(keys_.emplace_back(key));
        }
      }
    }
    text_.append(",").append(csv_columns);
  }

  void add(const Entry& entry) {
    std::string start = (several_ ? csv_text(entry.section->name) + "," : "") + std::to_string(entry.index);
    for (const std::string& key : keys_) {
      start += "," + value_cell(entry.value_of(key).value_or(""));
    }
    append_csv_rows(text_, start, entry.outcome);
    if (text_.size() > 1'000'000) {
      flush();
    }
  }

  void commit() {
    flush();
    file_.commit();
  }

 private:
  void flush() {
    file_.append(text_);
    if (echo_) {
      echo_(text_);
    }
    text_.clear();
  }

  OutputFile file_;
  const std::function<void(std::string_view)>& echo_;
  bool several_;
  std::vector<std::string> keys_;
  std::string text_;
};

}  // namespace

void store_outcomes(const std::filesystem::path& results, Manifest manifest,
                    const std::vector<Outcome>& outcomes, const std::optional<Outcome>& summary) {
  const PointStore store(results);
  Section& section =
      manifest.sections.emplace_back(Section{.keys = {manifest.kind == "traces" ? "trace" : "scenario"}});
  for (const Outcome& outcome : outcomes) {
    section.points.push_back({store.write("", outcome), {outcome.scenario}});
  }
  const Outcome& first = outcomes.front();
  manifest.title = first.title.empty() ? first.scenario : first.title;
  manifest.title =
      outcomes.size() > 1 ? fmt::format("{} {}", outcomes.size(), manifest.kind) : manifest.title;
  manifest.version = program_version();
  std::string json = to_json(outcomes);
  std::string csv = to_csv(outcomes);
  if (summary) {
    manifest.findings = summary->findings;
    json += to_json({*summary});
    append_csv_rows(csv, csv_text(summary->scenario), *summary);
  }
  write_file(results / "results.json", json);
  write_file(results / "results.csv", csv);
  ResultSet result_set{std::move(manifest)};
  merge_results(results, result_set);
}

void merge_results(const std::filesystem::path& results, ResultSet& result_set, const MergeOutlets& outlets) {
  // A file system without locks leaves each file whole, but not all of one campaign.
  const Descriptor lock = lock_folder(results);
  write_manifest(results, result_set.manifest);
  std::optional<CampaignTable> table;
  if (result_set.manifest.kind == "campaigns") {
    table.emplace(results, result_set.manifest, outlets);
  }
  read_result_set(results, result_set, [&](const Entry& entry) {
    if (table) {
      table->add(entry);
    }
    if (outlets.outcomes) {
      outlets.outcomes(entry.outcome);
    }
  });
  if (table) {
    table->commit();
    std::filesystem::remove(results / "results.json");  // another command's, which would pass for this one's
  }
  write_report(results, result_set);
  PointStore(results).tidy();
}

}  // namespace queuegrid
