#pragma once

// The parts of one replication that its elements and sources share.

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "sim/elements/vm_copies.hpp"
#include "sim/random/random.hpp"
#include "sim/routing/router.hpp"

namespace queuegrid {

class VmElement;

struct Context {
  const Scenario& scenario;
  std::uint64_t replication = 0;
  Lanes& lanes;
  Timers& timers;
  Hardware& hardware;
  VmCopies& copies;
  Recorder& recorder;
  Router& router;
  std::vector<VmElement*> vms;  ///< by their index in the scenario; balancers and tiers too
  /// By source; null until it is needed. A source's own law is one stream at all VMs, so that a job has the
  /// same work wherever it is sent.
  std::vector<std::shared_ptr<Stream>> source_works;

  [[nodiscard]] StreamId stream(const std::string& name) const {
    return {scenario.run.seed, replication, name};
  }
};

}  // namespace queuegrid
