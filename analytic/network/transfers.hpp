#pragma once

// The mean time that a transfer takes over a route of the platform, and whether that is exact.

#include <optional>
#include <string>
#include <vector>

#include "model/traffic/flows.hpp"

namespace queuegrid {

/// How long the transfers of a scenario with a platform take.
class Transfers {
 public:
  Transfers(const Scenario& scenario, const Platform& platform);

  struct Crossing {
    double seconds = 0;  ///< on average
    /// The link that alone sets its speed. Absent if it shares none, or several can.
    std::optional<std::size_t> station;
    /// Why it is no plain station or delay, as a clause; null if it is.
    const std::string* violation = nullptr;
  };

  /// Of a flow that is no fluid.
  [[nodiscard]] Crossing crossing(const Flow& flow) const;

 private:
  /// The link of least bandwidth, among equals the busiest. Absent if a channel drives them all.
  [[nodiscard]] std::optional<std::size_t> narrowest(const Route& route) const;
  void find_violations(const Scenario& scenario);

  const Platform& platform_;
  std::vector<double> bandwidths_;       ///< by link, in bit/s
  std::vector<std::string> violations_;  ///< empty where there is none
};

}  // namespace queuegrid
