#pragma once

// Jobs and status updates on their way over the platform's links.
//
// The Router puts them here. The SimGrid engine takes each new one, and tells the Router when it has arrived.

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "sim/core/job.hpp"
#include "sim/hardware/hardware.hpp"

namespace queuegrid {

/// A job or status update on its way over a route of the platform.
struct Message {
  Job job;
  Address address;  ///< that it goes to
  double bytes = 0;
  std::size_t from = no_host;
  std::size_t to = no_host;
  std::size_t failing_sender = no_host;  ///< the host whose failure would stop the sending
  const Route* route = nullptr;
  std::uint64_t number = 0;
};

/// The messages on the platform. Only an engine can tell when one arrives.
class Messages {
 public:
  explicit Messages(Hardware& hardware) : hardware_(hardware) {}

  void send(Message message, double now);

  /// Takes out those that a failure has cut off. The engine then hears of them by `take_cancelled`.
  std::vector<Message> cancel_if(const std::function<bool(const Message&)>& cut_off, double now);

  /// Takes out one that has arrived.
  Message receive(std::uint64_t number, double now);

  [[nodiscard]] const std::map<std::uint64_t, Message>& under_way() const { return messages_; }

  /// The integral of their number since time 0.
  [[nodiscard]] double area(double now) const {
    return area_ + static_cast<double>(messages_.size()) * (now - since_);
  }

  /// For the engine: the next one to set off, and the next whose transfer must stop.
  std::optional<Message> take_new();
  std::optional<std::uint64_t> take_cancelled();

 private:
  Message remove(std::uint64_t number, bool delivered, double now);

  Hardware& hardware_;
  std::map<std::uint64_t, Message> messages_;  ///< by number
  std::uint64_t sent_ = 0;
  std::uint64_t taken_ = 0;
  std::vector<std::uint64_t> cancelled_;
  double area_ = 0;
  double since_ = 0;
};

}  // namespace queuegrid
