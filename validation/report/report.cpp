#include "validation/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "model/base/text.hpp"
#include "validation/report/figures.hpp"
#include "validation/report/page.hpp"
#include "validation/report/tables.hpp"
#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

constexpr std::size_t most_detailed = 12;  // inputs with figures of their own
constexpr std::size_t most_rows = 150;     // points in a table

class Reporter {
 public:
  Reporter(const std::filesystem::path& results, const ResultSet& result_set)
      : result_set_(result_set), page_(results, result_set.manifest.title) {}

  void write() {
    const Manifest& manifest = result_set_.manifest;
    page_.findings(opening(result_set_));
    for (const StudyText& study : manifest.studies) {
      page_.heading(3, study.title);
      page_.findings(claims_of(sections_of(result_set_, study.name), true));
    }
    page_.contents();
    for (const StudyText& study : manifest.studies) {
      add_study(study);
    }
    for (const Entries* entries : sections_of(result_set_, "")) {
      if (const auto rows = largest_errors({entries}, 6); rows.size() > 1) {
        page_.heading(2, "The largest errors");
        page_.table(rows);
      }
      if (manifest.kind == "campaigns") {
        page_.heading(2, "The campaign");
        add_campaign(*entries, true);
      } else {
        add_inputs(*entries);
      }
    }
    add_provenance();
    page_.write();
  }

 private:
  void add_study(const StudyText& study) {
    const std::vector<const Entries*> sections = sections_of(result_set_, study.name);
    page_.heading(2, study.title, study.name);
    page_.paragraphs(study.about);
    page_.findings(claims_of(sections, false));
    page_.table(largest_errors(sections, 4), "The largest errors against the simulation");
    for (const Entries* entries : sections) {
      page_.heading(3, entries->front().section->title);
      add_campaign(*entries, entries == sections.front());
    }
  }

  void add_campaign(const Entries& entries, bool with_diagram) {
    const Section& section = *entries.front().section;
    const std::vector<const Entry*> ok = finished(entries);
    const auto simulated =
        std::ranges::count_if(ok, [](const Entry* entry) { return entry->outcome.simulated; });
    page_.paragraphs(section.about);
    page_.paragraphs(fmt::format("{} points, of which {} were simulated.{}", count_text(entries.size()),
                                 count_text(simulated), describe_keys(section)));
    if (!section.study.empty()) {
      page_.findings(missed_targets(entries));
    }
    for (const ClaimSpec& claim : section.claims) {
      if (!claim.by.empty()) {
        page_.paragraphs(claim.about + ", as absolute relative errors:");
        page_.table(claim_table(claim, entries));
      }
    }
    if (with_diagram && !ok.empty()) {
      Figure diagram = diagram_figure(ok[0]->outcome);
      diagram.caption = "At the first point.";
      page_.figure(diagram, section.name + "-system");
    }
    for (const FigureSpec& spec :
         section.figures.empty() && section.study.empty() ? choose_figures(entries) : section.figures) {
      const Figure figure = figure_from(spec, entries);
      page_.figure(figure, section.name + "-" + spec.kind);
      if (figure.plots.empty() && !section.figures.empty()) {
        page_.paragraphs(fmt::format("\"{}\" is not drawn, since no point has its metrics.", spec.title));
      }
    }
    if (section.figures.empty() && section.study.empty() && !ok.empty()) {
      add_first_distribution(*ok[0]);
    }
    add_tables(entries, section.table.empty() ? leading_metrics(entries, 3) : section.table,
               !section.study.empty());
  }

  void add_first_distribution(const Entry& entry) {
    for (Figure& figure : outcome_figures(entry)) {
      if (figure.title.starts_with("The distribution")) {
        figure.caption = "At " + entry.label + ".";
        page_.figure(figure, entry.section->name + "-distribution");
        return;
      }
    }
  }

  static std::string describe_keys(const Section& section) {
    std::vector<std::string> parts;
    for (const std::size_t key : varied_keys(section)) {
      if (is_label(section.keys[key])) {
        continue;
      }
      std::vector<std::string> values;
      std::set<std::string> seen;
      for (const ListedPoint& point : section.points) {
        if (seen.insert(point.values[key]).second) {
          values.push_back(point.values[key]);
        }
      }
      parts.push_back(values.size() <= 10
                          ? fmt::format("{} is {}", section.keys[key], fmt::join(values, ", "))
                          : fmt::format("{} has {} values from {} to {}", section.keys[key], values.size(),
                                        values.front(), values.back()));
    }
    return parts.empty() ? "" : fmt::format(" {}.", fmt::join(parts, "; "));
  }

  void add_tables(const Entries& entries, const std::vector<std::string>& metrics, bool folded) {
    std::vector<const Entry*> ok = finished(entries);
    const std::size_t all = ok.size();
    const std::vector<TextRow> sizes = sizes_table(thinned(ok, most_rows));
    if (std::ranges::any_of(ok, [](const Entry* entry) { return entry->outcome.simulated; })) {
      std::erase_if(ok, [](const Entry* entry) { return !entry->outcome.simulated; });
    }
    ok = thinned(ok, most_rows);
    const std::string which =
        ok.size() < all ? fmt::format("{} of the {} points; results.csv has all", ok.size(), count_text(all))
                        : "every point";
    page_.table(sizes, folded || sizes.size() > 30 ? "The least sizes" : "");
    const std::vector<TextRow> rows = results_table(ok, metrics);
    page_.table(rows, folded || rows.size() > 60 ? "The table of " + which : "");
    const std::vector<TextRow> statuses = status_table(entries, 50);
    page_.table(statuses, folded || statuses.size() > 6 ? "Points without a result, up to 50 of them" : "");
    add_notes(finished(entries), "Notes");
  }

  void add_notes(const std::vector<const Entry*>& entries, const std::string& summary) {
    std::vector<TextRow> rows{{"note", "systems"}};
    std::map<std::string, std::size_t> counts;
    for (const Entry* entry : entries) {
      std::set<std::string> own;
      std::vector<std::string> notes = entry->outcome.notes;
      for (const MetricOutcome& metric : entry->outcome.metrics) {
        for (const Check& check : metric.checks) {
          if (!check.prediction.note.empty()) {
            notes.push_back(fmt::format("{}: {}.", check.prediction.method, check.prediction.note));
          }
        }
      }
      for (const std::string& note : notes) {
        if (own.insert(note).second && counts[note]++ == 0 && rows.size() <= 20) {
          rows.push_back({note, ""});
        }
      }
    }
    for (std::size_t row = 1; entries.size() > 1 && row < rows.size(); ++row) {
      rows[row][1] = count_text(counts[rows[row][0]]);
    }
    page_.table(rows, summary);
  }

  void add_inputs(const Entries& entries) {
    const std::vector<const Entry*> ok = finished(entries);
    const bool many = ok.size() > (result_set_.manifest.kind == "traces" ? 1 : most_detailed);
    if (many) {
      page_.heading(2, "All inputs");
      page_.figure(
          fit_figure(entries, ok[0]->outcome.size ? "cloud.effective_capacity" : "cloud.response_time"),
          "fit");
      add_tables(entries, leading_metrics(entries, 2), false);
    } else if (ok.size() < entries.size()) {
      page_.heading(2, "Inputs without a result");
      page_.table(status_table(entries, most_rows));
    }
    for (const Entry* entry : thinned(ok, many ? 3 : most_detailed)) {
      const Outcome& outcome = entry->outcome;
      page_.heading(2, outcome.title.empty() ? outcome.scenario
                                             : fmt::format("{} ({})", outcome.title, outcome.scenario));
      page_.paragraphs(entries.size() > 1 ? fmt::format("{}", fmt::join(outcome.findings, " ")) : "");
      const std::string stem = std::filesystem::path(outcome.scenario).stem().string();
      page_.figure(diagram_figure(outcome), stem + "-system");
      for (const Figure& figure : outcome_figures(*entry)) {
        page_.figure(figure, stem);
      }
      page_.table(results_table({entry}, {}));
      add_notes({entry}, "");
    }
  }

  void add_provenance() {
    std::set<std::string> seeds;
    std::set<std::string> engines;
    std::uint64_t jobs = 0;
    for (const Entries& entries : result_set_.sections) {
      for (const Entry& entry : entries) {
        if (entry.outcome.simulated) {
          seeds.insert(std::to_string(entry.outcome.seed));
          engines.insert(entry.outcome.engine);
          jobs += entry.outcome.jobs;
        }
      }
    }
    page_.heading(2, "To repeat this", result_set_.manifest.studies.empty() ? "" : "repeat");
    page_.code(result_set_.manifest.command);
    page_.paragraphs(fmt::format(
        "queuegrid {}.{} A ~ marks a rough interval, and a ? an approximation outside its measured range.",
        result_set_.manifest.version,
        seeds.empty()
            ? ""
            : fmt::format(" Engine {}, seed {}; {} jobs or channel changes were measured.",
                          fmt::join(engines, ", "), join({seeds.begin(), seeds.end()}), count_text(jobs))));
    std::vector<TextRow> rows{{"input", "SHA-256"}};
    for (const InputFile& input : result_set_.inputs) {
      if (rows.size() <= 2000) {
        rows.push_back({input.path, input.sha256});
      }
    }
    page_.table(rows, rows.size() > 12 ? fmt::format("The hashes of {} inputs", rows.size() - 1) : "");
  }

  const ResultSet& result_set_;
  Page page_;
};

}  // namespace

void write_report(const std::filesystem::path& results, const ResultSet& result_set) {
  Reporter(results, result_set).write();
}

}  // namespace queuegrid
