#pragma once

#include <simgrid/forward.h>

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "sim/replication.hpp"

namespace queuegrid {

/// Carries jobs over the platform's routes, and plays its links' bandwidth profiles. SimGrid alone decides
/// when a transfer ends.
class Couriers {
 public:
  using Spawn = std::function<void(const std::string&, simgrid::s4u::Host*, std::function<void()>)>;

  /// `spawn` starts an actor. `delivered` is called after each job has entered its VM.
  Couriers(Replication& replication, Spawn spawn, std::function<void()> delivered);

  /// Starts an actor on `host` for each link that has a profile.
  void play_profiles(simgrid::s4u::Host* host);
  /// Hands each job that waits for its route to an idle courier, or a new one.
  void dispatch();

 private:
  struct Route {
    simgrid::s4u::Host* from = nullptr;
    simgrid::s4u::Host* to = nullptr;
    std::vector<simgrid::s4u::Link*> varying;
  };
  struct Courier {
    Parcel parcel;
    simgrid::s4u::SemaphorePtr bell;
  };

  const Route& route_of(const Parcel& parcel);
  void carry(Courier& courier);

  Replication& replication_;
  Spawn spawn_;
  std::function<void()> delivered_;
  std::map<std::pair<std::size_t, std::size_t>, Route> routes_;  ///< by source and node
  std::deque<Courier> couriers_;
  std::vector<Courier*> idle_;
};

}  // namespace queuegrid
