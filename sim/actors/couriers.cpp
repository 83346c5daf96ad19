#include "sim/actors/couriers.hpp"

#include <simgrid/s4u/Actor.hpp>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/Link.hpp>
#include <simgrid/s4u/Semaphore.hpp>
#include <simgrid/simix.hpp>

#include "sim/actors/world.hpp"

namespace queuegrid {

namespace s4u = simgrid::s4u;

Couriers::Couriers(Replication& replication, Spawn spawn, std::function<void()> delivered)
    : replication_(replication), spawn_(std::move(spawn)), delivered_(std::move(delivered)) {}

void Couriers::play_profiles(s4u::Host* host) {
  const Scenario& scenario = replication_.scenario();
  if (!scenario.platform) {
    return;
  }
  for (const auto& [name, declared] : scenario.platform->links) {
    if (!declared.profile) {
      continue;
    }
    s4u::Link* link = s4u::Link::by_name(name);
    RateProcess profile(declared.profile, !replays_job_list(scenario),
                        {scenario.run.seed, replication_.index(), declared.id + ".profile"});
    set_rate(*link, profile.rate());
    spawn_(name, host, [link, profile]() mutable {
      while (profile.next_change() != never) {
        const double time = profile.next_change();
        profile.advance();
        // An outage waits for the end of its instant, so that a transfer due then still ends.
        s4u::this_actor::sleep_until(profile.rate() == 0 ? end_of_instant(time) : time);
        set_rate(*link, profile.rate());
      }
    });
  }
}

const Couriers::Route& Couriers::route_of(const Parcel& parcel) {
  const auto [entry, is_new] = routes_.try_emplace({parcel.source, parcel.node});
  const Scenario& scenario = replication_.scenario();
  if (is_new && scenario.platform) {
    const std::string& from = host_of(scenario, scenario.sources[parcel.source]);
    const std::string& to = replication_.seat_of(parcel.node).host;
    entry->second = {s4u::Host::by_name(from), s4u::Host::by_name(to)};
    for (const std::string& name : scenario.platform->routes.at({from, to})) {
      if (scenario.platform->links.at(name).profile) {
        entry->second.varying.push_back(s4u::Link::by_name(name));
      }
    }
  }
  return entry->second;
}

void Couriers::dispatch() {
  while (const std::optional<Parcel> parcel = replication_.take_parcel()) {
    if (idle_.empty()) {
      Courier& courier = couriers_.emplace_back(Courier{*parcel, s4u::Semaphore::create(0)});
      spawn_("courier", route_of(*parcel).from, [this, &courier] { carry(courier); });
    } else {
      Courier& courier = *idle_.back();
      idle_.pop_back();
      courier.parcel = *parcel;
      courier.bell->release();
    }
  }
}

void Couriers::carry(Courier& courier) {
  while (!replication_.finished()) {
    const Route& route = route_of(courier.parcel);
    s4u::CommPtr transfer;
    simgrid::kernel::actor::simcall_answered(
        [&] { transfer = start_transfer(route.from, route.to, courier.parcel.bytes, route.varying); });
    transfer->wait();
    replication_.deliver(courier.parcel, s4u::Engine::get_clock());
    idle_.push_back(&courier);
    delivered_();
    if (!replication_.finished()) {
      courier.bell->acquire();
    }
  }
}

}  // namespace queuegrid
