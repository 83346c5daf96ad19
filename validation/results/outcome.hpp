#pragma once

// The result of a command for one input: its status, and each metric's simulated value and predictions.
//
// study() makes an Outcome, and compare() adds the verdicts. Every output format, the stored results and the
// report are made from it, and so is the program's exit status.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/system/metrics.hpp"
#include "model/system/results.hpp"
#include "sim/fluid/history.hpp"

namespace queuegrid {

enum class Verdict : std::uint8_t { agrees, differs, inconclusive, contradicted };
enum class Status : std::uint8_t { ok, unstable, refused, failed };

/// A prediction, and how it compares with the simulation if there was one.
struct Check {
  Prediction prediction;
  std::optional<double> relative_error;
  std::optional<Verdict> verdict;
};

struct MetricOutcome {
  Metric metric;
  bool main = false;  ///< shown in the default table
  std::optional<Estimate> simulated;
  std::vector<Check> checks;
  std::vector<Estimate> curve;  ///< simulated, at `curve_levels`, if the metric has one

  [[nodiscard]] bool is_contradicted() const;
};

/// What `size` found.
struct Sizing {
  /// One size that was tried.
  struct Probe {
    double size = 0;
    double value = 0;                  ///< of the first target's metric
    std::optional<double> half_width;  ///< absent where a formula gave it
  };

  std::string key;
  std::string unit;
  std::optional<double> value;  ///< absent if no size meets the targets
  double shown = 0;             ///< the size that the metrics are for: that, or else the best
  std::string decided_by;       ///< "formula", "approximation", "simulation" or "replay"
  std::string metric;           ///< of the first target, like the next
  double bound = 0;
  std::vector<Probe> probes;
  std::optional<double>
      value_at_fitted;  ///< the metric on the trace, at the size that its fitted chain asks for
};

/// The elements of a system, and who sends to whom.
struct Diagram {
  struct Box {
    std::string name;
    std::string detail;
  };
  struct Arrow {
    std::size_t from = 0;
    std::size_t to = 0;
    double share = 1;  ///< 1 where it is no probability
  };

  std::vector<Box> boxes;
  std::vector<Arrow> arrows;
};

struct InputFile {
  std::string path;
  std::string sha256;  ///< "unreadable" if it is

  bool operator==(const InputFile&) const = default;
};

/// What a command found for one input.
struct Outcome {
  std::string scenario;  ///< the path as given
  std::string title;
  Status status = Status::ok;
  std::string reason;  ///< unless ok: where, cause and fix
  bool simulated = false;
  bool analyzed = false;
  std::string engine;
  std::uint64_t seed = 0;
  std::uint64_t jobs = 0;
  std::string counted = "jobs";  ///< what `jobs` counts
  std::size_t replications = 0;
  double tolerance = 0;
  std::string conventions;            ///< how its first trace was read, if it has one
  std::vector<std::string> findings;  ///< notes that the table puts first
  std::vector<std::string> notes;
  std::vector<MetricOutcome> metrics;
  std::optional<Sizing> size;
  // The rest is kept only for a report.
  std::string resolved;  ///< the scenario after all overrides
  std::vector<InputFile> inputs;
  Diagram diagram;
  std::vector<FluidSample> history;  ///< of a replayed trace
  /// From `replay`, report or not: the cloud's response time on each half of the trace, unless that is
  /// unstable.
  std::vector<std::optional<double>> halves;

  /// Null if it has none of that name.
  [[nodiscard]] const MetricOutcome* find(std::string_view metric) const;
};

/// An exact value if there is one, else the simulated one, else any.
[[nodiscard]] std::optional<double> best_value(const MetricOutcome& metric);

/// The findings, then the notes.
[[nodiscard]] std::vector<std::string> all_notes(const Outcome& outcome);

[[nodiscard]] std::string_view name_of(Verdict verdict);
[[nodiscard]] std::string_view name_of(Status status);
[[nodiscard]] std::string_view name_of(Kind kind);

/// Such as "erlang-c (exact)".
[[nodiscard]] std::string label_of(const Prediction& prediction);

/// 0 done or unstable, 1 an exact formula is contradicted, 2 input refused, 3 a run failed.
[[nodiscard]] int exit_status_among_several(const Outcome& outcome);

/// The highest of those.
/// An unstable system counts as refused when it is the only input, and as done among several.
[[nodiscard]] int exit_status(const std::vector<Outcome>& outcomes);

}  // namespace queuegrid
