#pragma once

// What reaches each VM of a stable scenario, and which assumptions that breaks. See docs/models/networks.md.

#include <optional>
#include <string>
#include <vector>

#include "analytic/predictors/predictor.hpp"
#include "model/scenario.hpp"

namespace queuegrid {

/// A fault is a clause that names what breaks an assumption, or empty if nothing does.
struct Inflow {
  /// Its jobs come straight from their sources, at most split at random on the way.
  bool direct = false;
  /// Without a fault it gets Poisson streams, or is part of a product-form network and behaves as if it did.
  std::string fault;
  double scv = 1;  ///< of the gaps at one copy, by the two-moment decomposition
  double departure_scv = 1;
  std::string rate_fault;        ///< why the rates into the whole VM are only estimates
  bool copy_rates_known = true;  ///< given those
  std::string hardware_fault;
  std::string unmeasured;                    ///< what upstream is outside the approximations' measured range
  std::optional<std::size_t> only_balancer;  ///< from which all its jobs come
  bool over_links = false;                   ///< some of its jobs or updates come over the platform
  bool passes_poisson = false;  ///< given Poisson streams, it is quasi-reversible and passes such streams on
  double inner_seconds = 0;     ///< that a request spends on links within a tier
  std::string inner_fault;
};

/// A source's time on its channel and on links, over its whole way.
struct Travel {
  double seconds = 0;  ///< on average
  std::string fault;
  bool unknown = false;  ///< a balancer moves inputs as it sees fit, or the channel is just full
};

struct Inflows {
  std::vector<Inflow> vms;
  std::vector<Travel> sources;
  std::vector<std::string> link_rate_faults;  ///< by link
};

[[nodiscard]] Inflows trace_inflows(const Scenario& scenario);

/// Why the rates into each copy of the VM are only estimates.
[[nodiscard]] std::string copy_rate_fault(const Vm& vm, const Inflow& inflow);

}  // namespace queuegrid
