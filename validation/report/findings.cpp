#include "validation/report/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "validation/report/conclusions.hpp"
#include "validation/results/value_text.hpp"
#include "validation/run/replay.hpp"

namespace queuegrid {
namespace {

/// How one formula did.
struct Score {
  std::map<Verdict, std::size_t> verdicts;
  std::vector<double> errors;
  std::size_t unstable = 0;  ///< checks in which it has no value
  double tolerance = 0;
  double worst = 0;
  std::string worst_at;
  std::string note;

  void add(const Entry& entry, const MetricOutcome& metric, const Check& check, const std::string& against) {
    const std::optional<double> error = error_of(metric, check, against);
    tolerance = entry.outcome.tolerance;
    std::optional<Verdict> verdict = check.verdict;
    if (!against.empty()) {
      verdict = error ? std::optional(std::abs(*error) <= tolerance ? Verdict::agrees : Verdict::differs)
                      : std::nullopt;
    }
    if (!verdict) {
      return;
    }
    ++verdicts[*verdict];
    unstable += check.prediction.value ? 0 : 1;
    // The error of an inconclusive check may be mostly noise.
    if (error && verdict != Verdict::inconclusive) {
      errors.push_back(*error);
    }
    if (error && verdict != Verdict::inconclusive && std::abs(*error) >= std::abs(worst)) {
      worst = *error;
      worst_at = metric.metric.name + (entry.section->points.size() > 1 ? " at " + entry.label : "");
      note = check.prediction.note;
    }
  }

  [[nodiscard]] std::size_t count(Verdict verdict) const {
    return verdicts.contains(verdict) ? verdicts.at(verdict) : 0;
  }

  [[nodiscard]] std::size_t checks() const {
    return count(Verdict::agrees) + count(Verdict::differs) + count(Verdict::inconclusive) +
           count(Verdict::contradicted);
  }

  /// Of the absolute errors, by nearest rank.
  [[nodiscard]] double percentile(double level) const {
    std::vector<double> sizes(errors.size());
    std::ranges::transform(errors, sizes.begin(), [](double error) { return std::abs(error); });
    std::ranges::sort(sizes);
    return sizes[static_cast<std::size_t>(
                     std::max(1.0, std::ceil(level * static_cast<double>(sizes.size())))) -
                 1];
  }

  [[nodiscard]] Tone tone() const {
    if (count(Verdict::contradicted) + count(Verdict::differs) > 0) {
      return count(Verdict::contradicted) > 0 ? Tone::bad : Tone::differs;
    }
    return count(Verdict::agrees) > count(Verdict::inconclusive) ? Tone::good : Tone::open;
  }

  /// Such as "differs in 3 of 9 checks, by -34% to +243%."
  [[nodiscard]] std::string text() const {
    const std::string of_all = fmt::format("of {} check{}", count_text(checks()), checks() == 1 ? "" : "s");
    const std::size_t off = count(Verdict::differs) + count(Verdict::contradicted);
    const std::size_t open = count(Verdict::inconclusive);
    const std::string undecided =
        open > 0 ? fmt::format(" The other {} need{} a longer run.", count_text(open), open == 1 ? "s" : "")
                 : "";
    if (checks() == 0) {
      return "was not checked here.";
    }
    if (off == 0) {
      return fmt::format("is within {:g}% in {} {}.{}", 100 * tolerance, count_text(count(Verdict::agrees)),
                         of_all, undecided);
    }
    std::string text =
        fmt::format("{} in {} {}", count(Verdict::contradicted) > 0 ? "is contradicted" : "differs",
                    count_text(off), of_all);
    if (off > unstable && !errors.empty()) {
      const auto [low, high] = std::ranges::minmax(errors);
      text += low == high
                  ? ", by " + percent_text(low)
                  : fmt::format("; its errors run from {} to {}", percent_text(low), percent_text(high));
    }
    return text + (unstable > 0
                       ? fmt::format(". In {} it calls a running system unstable.", count_text(unstable))
                       : ".");
  }
};

std::vector<Finding> count_statuses(const std::vector<const Entries*>& sections) {
  std::map<Status, std::size_t> counts;
  std::size_t total = 0;
  for (const Entries* entries : sections) {
    for (const Entry& entry : *entries) {
      ++counts[entry.outcome.status];
      ++total;
    }
  }
  std::vector<Finding> findings;
  const auto add = [&](Status status, Tone tone, const char* lead, const char* text) {
    if (counts[status] > 0) {
      findings.push_back(
          {tone, lead,
           fmt::format("{} of {} systems {}", count_text(counts[status]), count_text(total), text)});
    }
  };
  add(Status::failed, Tone::bad, "Failed", "failed or are missing.");
  add(Status::refused, Tone::bad, "Refused", "could not be read.");
  add(Status::unstable, Tone::open, "Unstable", "had no steady state.");
  return findings;
}

Score score_of(const ClaimSpec& claim, const Entries& entries, const Filter& filter) {
  Score score;
  for (const Entry& entry : entries) {
    for (const std::string& name : claim.metrics) {
      const MetricOutcome* metric = entry.outcome.find(name);
      if (const Check* check =
              metric != nullptr && entry.matches(filter) ? find_check(*metric, claim.method) : nullptr) {
        score.add(entry, *metric, *check, claim.against);
      }
    }
  }
  return score;
}

void append(std::vector<Finding>& findings, const std::vector<Finding>& more) {
  findings.insert(findings.end(), more.begin(), more.end());
}

/// What did not run, whether any exact formula is contradicted, and with `by_method` how each other formula
/// did.
std::vector<Finding> sum_up(const std::vector<const Entries*>& sections, bool by_method) {
  Score exact;
  std::map<std::string, Score> others;
  for_each_check(sections, [&](const Entry& entry, const MetricOutcome& metric, const Check& check) {
    const Prediction& prediction = check.prediction;
    (prediction.kind == Kind::exact
         ? exact
         : others[fmt::format("The {} formula {}",
                              prediction.kind == Kind::published ? "published" : "approximate",
                              prediction.method)])
        .add(entry, metric, check, "");
  });
  std::vector<Finding> findings = count_statuses(sections);
  if (const std::size_t wrong = exact.count(Verdict::contradicted); wrong > 0) {
    findings.insert(
        findings.begin(),
        {Tone::bad, lead_of(Tone::bad),
         fmt::format("The simulation contradicts an exact formula in {} of {} checks. That is a bug in "
                     "queuegrid: trust neither value.",
                     wrong, count_text(exact.checks()))});
  } else if (exact.checks() > 0) {
    const std::size_t agreeing = exact.count(Verdict::agrees);
    findings.push_back(
        {agreeing > 0 ? Tone::good : Tone::open, agreeing > 0 ? "Holds" : "Undecided",
         fmt::format(
             "No exact formula is contradicted. Of {} checks, {} agree within {:g}%{}",
             count_text(exact.checks()), count_text(agreeing), 100 * exact.tolerance,
             agreeing < exact.checks() ? ", and the intervals of the others are too wide to tell." : ".")});
  }
  std::vector<std::pair<std::string, Score>> ranked(others.begin(), others.end());
  std::ranges::stable_sort(ranked, std::greater(), [](const auto& each) {
    return std::pair(each.second.tone() == Tone::differs, std::abs(each.second.worst));
  });
  ranked.resize(by_method ? std::min<std::size_t>(8, ranked.size()) : 0);
  for (const auto& [name, score] : ranked) {
    Finding& finding =
        findings.emplace_back(Finding{score.tone(), lead_of(score.tone()), name + " " + score.text()});
    if (score.tone() == Tone::differs && !score.worst_at.empty()) {
      finding.text += fmt::format(" It is worst for {}{}.", score.worst_at,
                                  score.note.empty() ? "" : " (" + score.note + ")");
    }
  }
  return findings;
}

Finding judge_claim(const ClaimSpec& claim, const Entries& entries) {
  const Score score = score_of(claim, entries, claim.where);
  return {score.tone(), lead_of(score.tone()), claim.about + " " + score.text()};
}

}  // namespace

const char* lead_of(Tone tone) {
  return std::array{"Holds", "Undecided", "Differs", "Contradicted"}.at(static_cast<std::size_t>(tone));
}

std::vector<TextRow> claim_table(const ClaimSpec& claim, const Entries& entries) {
  std::vector<TextRow> rows{
      {claim.by, "checks", "median error", "90th percentile", "the paper's 90th percentile", "worst"}};
  for (const Entry& entry : entries) {
    const std::string value = entry.value_of(claim.by).value_or("");
    if (std::ranges::any_of(rows, [&](const TextRow& row) { return row[0] == value; })) {
      continue;
    }
    Filter filter = claim.where;
    filter[claim.by] = {value};
    const Score score = score_of(claim, entries, filter);
    const auto at = [&](double level) {
      return score.errors.empty() ? "" : fmt::format("{:.3f}", score.percentile(level));
    };
    rows.push_back({value, std::to_string(score.errors.size()), at(0.5), at(0.9),
                    claim.quoted.contains(value) ? fmt::format("{:.2f}", claim.quoted.at(value)) : "",
                    at(1)});
  }
  return rows;
}

std::vector<Finding> claims_of(const std::vector<const Entries*>& sections, bool headlines) {
  std::vector<Finding> findings;
  for (const Entries* entries : sections) {
    for (const ClaimSpec& claim : entries->front().section->claims) {
      if (claim.headline || !headlines) {
        findings.push_back(judge_claim(claim, *entries));
        findings.back().text += headlines || claim.remark.empty() ? "" : " " + claim.remark;
      }
    }
    for (const ConclusionSpec& conclusion : entries->front().section->conclusions) {
      if (conclusion.headline || !headlines) {
        findings.push_back(judge_conclusion(conclusion, *entries));
        findings.back().text += headlines || conclusion.remark.empty() ? "" : " " + conclusion.remark;
      }
    }
  }
  return findings;
}

std::vector<Finding> missed_targets(const Entries& entries) {
  std::vector<const Outcome*> outcomes;
  std::ranges::transform(entries, std::back_inserter(outcomes),
                         [](const Entry& entry) { return &entry.outcome; });
  const std::string text = count_missed_targets(outcomes);
  return text.empty() ? std::vector<Finding>{} : std::vector<Finding>{{Tone::open, "Sizing", text}};
}

std::vector<Finding> opening(const ResultSet& result_set) {
  const std::vector<const Entries*> all = sections_of(result_set);
  std::vector<Finding> findings;
  findings.reserve(result_set.manifest.findings.size());
  for (const std::string& text : result_set.manifest.findings) {
    findings.push_back({Tone::open, "Sizing", text});
  }
  if (result_set.manifest.studies.empty() && !all.empty()) {
    if (all[0]->size() == 1) {
      const Outcome& only = all[0]->front().outcome;
      for (const std::string& text : only.findings) {
        findings.push_back({Tone::open, only.size ? "Sizing" : "Finding", text});
      }
    } else {
      append(findings, missed_targets(*all[0]));
    }
    append(findings, claims_of(all, false));
  }
  append(findings, sum_up(all, result_set.manifest.studies.empty()));
  if (findings.empty()) {
    findings.push_back({Tone::open, "No verdicts", "No metric has both a simulated value and a formula."});
  }
  return findings;
}

}  // namespace queuegrid
