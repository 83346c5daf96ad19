#include "sim/actors/couriers.hpp"

#include <simgrid/Exception.hpp>
#include <simgrid/s4u/Actor.hpp>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Semaphore.hpp>
#include <simgrid/simix.hpp>

#include "sim/actors/world.hpp"

namespace queuegrid {

namespace s4u = simgrid::s4u;

Couriers::Couriers(Replication& replication, Spawn spawn, std::function<void()> delivered)
    : replication_(replication),
      messages_(replication.router().messages()),
      spawn_(std::move(spawn)),
      delivered_(std::move(delivered)) {}

void Couriers::dispatch() {
  while (const auto number = messages_.take_cancelled()) {
    if (const auto found = busy_.find(*number); found != busy_.end() && found->second->transfer) {
      std::exchange(found->second->transfer, nullptr)->cancel();
    }
  }
  while (const std::optional<Message> message = messages_.take_new()) {
    if (idle_.empty()) {
      Courier& courier = couriers_.emplace_back(Courier{*message, s4u::Semaphore::create(0)});
      spawn_("courier", platform_host(message->from), [this, &courier] { work(courier); });
    } else {
      Courier& courier = *idle_.back();
      idle_.pop_back();
      courier.message = *message;
      courier.bell->release();
    }
  }
}

void Couriers::work(Courier& courier) {
  while (!replication_.finished()) {
    carry(courier);
    idle_.push_back(&courier);
    delivered_();
    if (!replication_.finished()) {
      courier.bell->acquire();
    }
  }
}

void Couriers::carry(Courier& courier) {
  const Message message = courier.message;
  const auto is_live = [&] { return messages_.under_way().contains(message.number); };
  s4u::CommPtr transfer;
  simgrid::kernel::actor::simcall_answered(
      [&] { transfer = start_crossing(message.from, message.to, message.bytes, *message.route); });
  if (!is_live()) {
    transfer->cancel();
    return;
  }
  courier.transfer = transfer;
  busy_.emplace(message.number, &courier);
  try {
    transfer->wait();
  } catch (const simgrid::Exception&) {
    if (is_live()) {
      throw;
    }
  }
  busy_.erase(message.number);
  courier.transfer = nullptr;
  // SimGrid wakes the couriers of one instant in an order of its own. Parcels enter in the order in which
  // they were sent.
  arrived_.insert(message.number);
  if (!busy_.empty() || arrived_.size() > 1) {
    s4u::this_actor::yield();
  }
  const double now = s4u::Engine::get_clock();
  for (const std::uint64_t number : std::exchange(arrived_, {})) {
    replication_.settle(now);
    if (messages_.under_way().contains(number) && !replication_.finished()) {
      replication_.router().deliver(number, now);
    }
  }
}

}  // namespace queuegrid
