#pragma once

// Couriers: the SimGrid actors that carry messages over the platform, one message at a time each.

#include <simgrid/forward.h>

#include <deque>
#include <functional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "sim/run/replication.hpp"

namespace queuegrid {

/// Carries messages over the platform's routes. SimGrid alone decides when a transfer ends.
class Couriers {
 public:
  using Spawn = std::function<void(const std::string&, simgrid::s4u::Host*, std::function<void()>)>;

  /// `spawn` starts an actor. `delivered` is called after each message has entered its VM.
  Couriers(Replication& replication, Spawn spawn, std::function<void()> delivered);

  /// Hands each new message to an idle courier, or a new one, and stops those that a failure has cut off.
  void dispatch();

 private:
  struct Courier {
    Message message;
    simgrid::s4u::SemaphorePtr bell;
    simgrid::s4u::CommPtr transfer;  ///< while it waits for that
  };

  void work(Courier& courier);
  void carry(Courier& courier);

  Replication& replication_;
  Messages& messages_;
  Spawn spawn_;
  std::function<void()> delivered_;
  std::deque<Courier> couriers_;
  std::vector<Courier*> idle_;
  std::set<std::uint64_t> arrived_;
  std::unordered_map<std::uint64_t, Courier*> busy_;  ///< by the message's number
};

}  // namespace queuegrid
