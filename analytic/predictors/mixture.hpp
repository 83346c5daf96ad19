#pragma once

// Combines the answers for unlike copies of a VM into one for the whole VM, or for one of its classes.

#include <functional>
#include <optional>
#include <vector>

#include "analytic/predictors/predictor.hpp"

namespace queuegrid {

/// What one method says of some copies that are alike.
struct Part {
  double copies = 1;  ///< of the queue; a fraction where one queue stands for several copies
  const Queue* queue = nullptr;
  const Answer* answer = nullptr;
  std::optional<std::size_t> member;  ///< picks a class; without it, all classes together
};

/// One method's value for a metric over several kinds of copies.
class Mixture {
 public:
  explicit Mixture(const std::vector<Part>& parts) : parts_(parts) {}

  [[nodiscard]] std::optional<double> value(const Measure& measure) const;

  /// For a median: its distribution at `curve_levels`. Otherwise empty.
  [[nodiscard]] std::vector<double> curve(Quantity quantity) const;

  /// The share of offered jobs that are lost or take longer than `deadline`.
  [[nodiscard]] std::optional<double> missed(double deadline) const;

  /// Its tails are not precise below this probability.
  [[nodiscard]] double least_tail() const;

 private:
  using Reading = std::function<std::optional<double>(const Figures&)>;
  enum class Over : std::uint8_t { copies, offered_jobs, completed_jobs };

  [[nodiscard]] std::optional<double> percentile(const Percentile& wanted) const;
  [[nodiscard]] double copies() const;
  [[nodiscard]] std::optional<double> mean(const Reading& read, Over over) const;
  [[nodiscard]] std::optional<double> mean(Quantity quantity, Over over) const;
  [[nodiscard]] std::optional<double> sum(Quantity quantity) const;
  [[nodiscard]] std::optional<double> variance() const;
  [[nodiscard]] Tail tail(Tail Figures::*which) const;

  const std::vector<Part>& parts_;
};

}  // namespace queuegrid
