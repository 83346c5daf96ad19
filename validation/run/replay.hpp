#pragma once

// The work of the `replay` and `fit` commands on throughput traces.
//
// For each trace, replay() builds a scenario of one device, one channel and one cloud instance, and studies
// it. The answer on the trace itself then stands beside two from its fitted Markov chain, the exact one and
// the published approximation, and one from its queue fit. The other functions find the traces and tabulate
// those answers.

#include <optional>
#include <string>
#include <vector>

#include "validation/run/study.hpp"

namespace queuegrid {

/// The files among `paths`, and those under its folders in name order, leaving out hidden files and
/// documents. Refuses a folder without any.
[[nodiscard]] std::vector<std::string> find_traces(const std::vector<std::string>& paths);

/// Throws InputError if the overrides would be refused for every trace.
void check_replay_options(const std::vector<Override>& overrides);

/// The scenario of `replay`, read but not completed.
[[nodiscard]] Scenario tandem_for(const std::string& trace, const std::vector<Override>& overrides);

/// Studies one "device" that offloads over the "channel" with this trace to one instance, "cloud". The
/// options' overrides must set device.rate and cloud.capacity.
[[nodiscard]] Outcome replay(const std::string& trace, const StudyOptions& options);

/// The [[channel]] table of the chain fitted to a trace, read with the overrides of "channel".
[[nodiscard]] std::string fit_table(const std::string& trace, const std::vector<Override>& overrides);

/// One metric of a replayed trace, by each method.
struct FitAnswers {
  std::optional<double> replayed;
  std::optional<double> fitted;  ///< the exact value for the fitted chain
  std::optional<double> published;
  std::optional<double> queue_fit;  ///< the exact value for the queue fit
};

[[nodiscard]] FitAnswers fit_answers(const MetricOutcome& metric);

/// A fitted chain's delay is far from its trace's if they differ by more than this share.
inline constexpr double fit_gap = 0.2;

/// Says in the outcome's findings where the fitted chain's delay is far from the replayed trace's.
void note_fit_gaps(Outcome& outcome);

/// A row for each trace that was sized, and how often the size from its fitted chain misses the target.
[[nodiscard]] std::string to_sizing_table(const std::vector<Outcome>& outcomes);

/// That last sentence; empty if no trace has a fitted size.
[[nodiscard]] std::string count_missed_targets(const std::vector<const Outcome*>& outcomes);

/// A row for each trace, and a summary for each folder.
[[nodiscard]] std::string to_replay_table(const std::vector<Outcome>& outcomes);

}  // namespace queuegrid
