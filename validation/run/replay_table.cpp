#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "model/base/text.hpp"
#include "validation/results/text_grid.hpp"
#include "validation/results/value_text.hpp"
#include "validation/run/halves.hpp"
#include "validation/run/replay.hpp"

namespace queuegrid {
namespace {

/// What some traces have in common.
struct Summary {
  std::map<Status, int> counts;
  std::vector<double> replayed;      ///< seconds
  std::vector<double> fit_ratios;    ///< fitted over replayed
  std::vector<double> paper_errors;  ///< absolute and relative, against fitted
  std::vector<double> queue_ratios;  ///< the queue fit over replayed
  std::vector<double> half_ratios;

  void add(const Outcome& outcome, const FitAnswers& answers) {
    ++counts[outcome.status];
    if (const auto ratio = ratio_of_halves(outcome)) {
      half_ratios.push_back(*ratio);
    }
    if (answers.replayed) {
      replayed.push_back(*answers.replayed);
    }
    const double real = answers.replayed.value_or(0);
    const double fitted = answers.fitted.value_or(0);
    if (real > 0 && fitted > 0) {
      fit_ratios.push_back(fitted / real);
    }
    if (real > 0 && answers.queue_fit) {
      queue_ratios.push_back(*answers.queue_fit / real);
    }
    if (fitted > 0 && answers.published) {
      paper_errors.push_back(std::abs(*answers.published / fitted - 1));
    }
    blind_fits += answers.replayed > 0 && answers.fitted == 0 ? 1 : 0;
  }

  int blind_fits = 0;  ///< chains that show no delay where their trace has one
};

std::optional<double> median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.empty() ? std::nullopt
                        : std::optional((values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2);
}

std::string time_text(const std::optional<double>& seconds) {
  return seconds ? ValueText("s", *seconds).plain(*seconds) : "";
}

FitAnswers answers_of(const Outcome& outcome, std::string_view metric = "cloud.response_time") {
  const MetricOutcome* found = outcome.find(metric);
  return found != nullptr ? fit_answers(*found) : FitAnswers{};
}

std::string half_of(const Outcome& outcome, std::size_t half) {
  return outcome.halves.empty() ? "" : half_text(outcome.halves.at(half));
}

TextRow summary_row(const std::string& name, Summary summary) {
  const auto ratio = median(summary.fit_ratios);
  const auto error = median(summary.paper_errors);
  const auto queue_ratio = median(summary.queue_ratios);
  return {printable(name),
          std::to_string(summary.counts[Status::ok]),
          std::to_string(summary.counts[Status::unstable]),
          std::to_string(summary.counts[Status::refused] + summary.counts[Status::failed]),
          time_text(median(summary.replayed)),
          ratio ? fmt::format("{:.2f}", *ratio) : "",
          error ? fmt::format("{:.1f}%", 100 * *error) : "",
          queue_ratio ? fmt::format("{:.2f}", *queue_ratio) : ""};
}

std::string finding(const Summary& all) {
  std::string text;
  if (const auto ratio = median(all.fit_ratios); ratio && std::abs(*ratio - 1) > fit_gap) {
    text = fmt::format(
        "Where it shows any delay, the fitted chain gives a median {:.2f} of the real one, and is too low on "
        "{} of {} traces.\n",
        *ratio, std::ranges::count_if(all.fit_ratios, [](double each) { return each < 1; }),
        all.fit_ratios.size());
  }
  if (all.blind_fits > 0) {
    text += fmt::format("It shows no delay at all on {} that have some.\n", all.blind_fits);
  }
  text += text.empty() ? "" : "Trust the replay.\n";
  if (const auto ratio = median(all.queue_ratios)) {
    text += fmt::format(
        "The queue fit gives a median {:.2f} of the real delay, and is within a factor 2 on {} of {} "
        "traces.\n",
        *ratio, std::ranges::count_if(all.queue_ratios, [](double each) { return each >= 0.5 && each <= 2; }),
        all.queue_ratios.size());
  }
  if (const auto ratio = median(all.half_ratios)) {
    text += *ratio == never
                ? "On most traces, one half has a delay and the other has none.\n"
                : fmt::format("The two halves of a trace differ in delay by a median factor of {:.3g}.\n",
                              *ratio);
  }
  return text;
}

std::string conventions(const std::vector<Outcome>& outcomes) {
  std::map<std::string, int> counts;
  for (const Outcome& outcome : outcomes) {
    if (outcome.status == Status::ok) {
      ++counts[outcome.conventions];
    }
  }
  std::string text;
  for (const auto& [description, count] : counts) {
    text += fmt::format("{} read as {}.\n", count, printable(description));
  }
  return text;
}

}  // namespace

std::string count_missed_targets(const std::vector<const Outcome*>& outcomes) {
  int fitted = 0;
  int missed = 0;
  for (const Outcome* outcome : outcomes) {
    if (const auto& size = outcome->size; size && size->value_at_fitted) {
      ++fitted;
      missed += size->value_at_fitted > size->bound ? 1 : 0;
    }
  }
  return fitted == 0 ? ""
                     : fmt::format(
                           "Capacity sized from the fitted chain misses its target on the trace itself in {} "
                           "of {} cases.",
                           missed, fitted);
}

std::string to_sizing_table(const std::vector<Outcome>& outcomes) {
  std::vector<TextRow> rows{{"trace", "capacity", "utilization", "instance", "price/h", "fitted chain",
                             "paper", "time at the fit's", "status"}};
  const auto rate_text = [](const std::optional<double>& rate) {
    return rate ? size_text("bit/s", *rate) : "";
  };
  std::vector<const Outcome*> all;
  for (const Outcome& outcome : outcomes) {
    all.push_back(&outcome);
    const auto [replayed, fitted, published, queue_fit] = answers_of(outcome, "cloud.effective_capacity");
    const auto utilization = answers_of(outcome, "cloud.effective_utilization").replayed;
    const auto burstable = answers_of(outcome, "cloud.burstable").replayed;
    const auto price = answers_of(outcome, "cloud.hourly_price").replayed;
    rows.push_back({printable(outcome.scenario), rate_text(replayed),
                    utilization ? fmt::format("{:.1f} %", 100 * *utilization) : "",
                    burstable ? std::array{"static", "burstable"}.at(*burstable > 0 ? 1 : 0) : "",
                    price ? fmt::format("{:.4f}", *price) : "", rate_text(fitted), rate_text(published),
                    time_text(outcome.size ? outcome.size->value_at_fitted : std::nullopt),
                    outcome.status == Status::ok ? "" : std::string(name_of(outcome.status))});
    if (outcome.size && !outcome.size->value) {
      rows.back().back() = "no capacity is enough";
    }
  }
  const std::string missed = count_missed_targets(all);
  return "The least capacity that meets the target on the raw trace, and what its fitted chain and the "
         "paper's formula ask for.\n" +
         conventions(outcomes) + "\n" + to_grid(rows, "lrrlrrrrl") +
         (missed.empty() ? "" : "\n" + missed + "\n");
}

std::string to_replay_table(const std::vector<Outcome>& outcomes) {
  std::vector<TextRow> traces{{"trace", "replayed", "1st half", "2nd half", "queue fit", "fitted chain",
                               "paper", "fit/replay", "status"}};
  std::map<std::string, Summary> folders;
  Summary all;
  for (const Outcome& outcome : outcomes) {
    const FitAnswers answers = answers_of(outcome);
    const auto& [replayed, fitted, published, queue_fit] = answers;
    traces.push_back({printable(outcome.scenario), time_text(replayed), half_of(outcome, 0),
                      half_of(outcome, 1), time_text(queue_fit), time_text(fitted), time_text(published),
                      replayed > 0 && fitted ? fmt::format("{:.2f}", *fitted / replayed.value_or(1)) : "",
                      outcome.status == Status::ok ? "" : std::string(name_of(outcome.status))});
    const std::string folder = std::filesystem::path(outcome.scenario).parent_path().string();
    folders[folder.empty() ? "." : folder].add(outcome, answers);
    all.add(outcome, answers);
  }
  std::vector<TextRow> summary{
      {"folder", "ok", "unstable", "bad", "replayed", "fit/replay", "paper's error", "queue fit/replay"}};
  for (const auto& [folder, own] : folders) {
    summary.push_back(summary_row(folder, own));
  }
  if (folders.size() > 1) {
    summary.push_back(summary_row("all", all));
  }
  const std::string found = finding(all);
  return "Mean response time at the cloud: on the raw trace and each half of it, exactly on two fitted "
         "chains, and by the paper's "
         "formula.\n" +
         conventions(outcomes) + "\n" + to_grid(traces, "lrrrrrrrl") + (found.empty() ? "" : "\n" + found) +
         "\nMedians by folder. The paper's error is against the fitted chain.\n" +
         to_grid(summary, "lrrrrrrr");
}

}  // namespace queuegrid
