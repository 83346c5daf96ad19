#pragma once

// What reaches each VM of a stable scenario, and which assumptions that breaks. See docs/models/networks.md.

#include <optional>
#include <string>
#include <vector>

#include "analytic/predictors/predictor.hpp"
#include "model/system/scenario.hpp"

namespace queuegrid {

/// A violation is a clause that names what breaks an assumption, or empty if nothing does.
struct VmArrivals {
  /// Its jobs come straight from their sources, at most split at random on the way.
  bool direct = false;
  /// Without a violation it gets Poisson streams, or is part of a product-form network and behaves as if it
  /// did.
  std::string violation;
  double scv = 1;  ///< of the gaps at one copy, by the two-moment decomposition
  double departure_scv = 1;
  std::string rate_violation;    ///< why the rates into the whole VM are only estimates
  bool copy_rates_known = true;  ///< given those
  std::string hardware_violation;
  std::string unmeasured;                    ///< what upstream is outside the approximations' measured range
  std::optional<std::size_t> only_balancer;  ///< from which all its jobs come
  bool over_links = false;                   ///< some of its jobs or updates come over the platform
  bool passes_poisson = false;  ///< given Poisson streams, it is quasi-reversible and passes such streams on
  double inner_seconds = 0;     ///< that a request spends on links within a tier
  std::string inner_violation;
};

/// A source's time on its channel and on links, over its whole way.
struct Travel {
  double seconds = 0;  ///< on average
  std::string violation;
  bool unknown = false;  ///< a balancer moves inputs as it sees fit, or the channel is just full
};

struct NetworkArrivals {
  std::vector<VmArrivals> vms;
  std::vector<Travel> sources;
  std::vector<std::string> link_rate_violations;  ///< by link
};

[[nodiscard]] NetworkArrivals trace_arrivals(const Scenario& scenario);

/// Why the rates into each copy of the VM are only estimates.
[[nodiscard]] std::string copy_rate_violation(const Vm& vm, const VmArrivals& arrivals);

}  // namespace queuegrid
