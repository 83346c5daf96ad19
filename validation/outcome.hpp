#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/metrics.hpp"
#include "model/results.hpp"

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
};

/// The findings, then the notes.
[[nodiscard]] std::vector<std::string> all_notes(const Outcome& outcome);

[[nodiscard]] std::string_view name_of(Verdict verdict);
[[nodiscard]] std::string_view name_of(Status status);
[[nodiscard]] std::string_view name_of(Kind kind);

/// 0 done, 1 an exact formula is contradicted, 2 input refused, 3 a run failed: the highest that applies.
/// An unstable system counts as refused when it is the only input, and as done among several.
[[nodiscard]] int exit_status(const std::vector<Outcome>& outcomes);

}  // namespace queuegrid
