#pragma once

// Formats numbers for people, with a fitting unit and no more digits than are meaningful.
//
// The terminal's tables and the report make one ValueText for each metric, so that its simulated and
// predicted values are in the same unit.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "model/system/metrics.hpp"
#include "model/system/results.hpp"
#include "validation/results/outcome.hpp"

namespace queuegrid {

/// Writes the values of one metric for people, all in the unit that suits a typical one.
class ValueText {
 public:
  /// `unit` is the metric's base unit; "1" is shown as a percentage.
  ValueText(std::string_view unit, double typical);

  /// For a metric: a pure number is a percentage only if it is a share.
  ValueText(const QuantityTraits& traits, double typical)
      : ValueText(traits.unit == "1" && !traits.is_share() ? "" : traits.unit, typical) {}

  /// What a value is multiplied by, and the unit that follows it, with a space before.
  [[nodiscard]] double factor() const { return factor_; }
  [[nodiscard]] const std::string& suffix() const { return suffix_; }

  /// To four significant digits.
  [[nodiscard]] std::string plain(double value) const;
  /// With its half-width, and no more digits than that leaves meaningful. A bound where nothing was observed.
  [[nodiscard]] std::string estimate(const Estimate& estimate) const;

 private:
  double factor_ = 1;
  std::string suffix_;
};

/// In the unit that suits its simulated value or bound, or else its first prediction.
[[nodiscard]] ValueText text_for(const MetricOutcome& metric);

/// A size that is just enough, rounded up so that it stays so.
[[nodiscard]] std::string size_text(std::string_view unit, double size);

/// Such as "+173%" or "-0.3%".
[[nodiscard]] std::string percent_text(double share);

/// Such as "1,250,000".
[[nodiscard]] std::string count_text(std::uint64_t count);

inline constexpr std::string_view outside_range_legend =
    "? marks an approximation outside the range in which its error was measured. It may be wrong many times "
    "over.";

/// What stands before a prediction's value.
[[nodiscard]] inline std::string range_mark(const Prediction& prediction) {
  return prediction.outside_range ? "? " : "";
}

}  // namespace queuegrid
