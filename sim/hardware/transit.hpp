#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "sim/hardware/hardware.hpp"
#include "sim/policy/job.hpp"

namespace queuegrid {

/// A job or status update on its way over a route of the platform.
struct Parcel {
  Job job;
  std::size_t node = 0;  ///< that it goes to
  double bytes = 0;
  std::size_t from = no_host;
  std::size_t to = no_host;
  std::size_t failing_sender = no_host;  ///< the host whose failure would stop the sending
  const Route* route = nullptr;
  std::uint64_t number = 0;
};

/// The parcels on the platform. Only an engine can tell when one arrives.
class Transit {
 public:
  explicit Transit(Hardware& hardware) : hardware_(hardware) {}

  void send(Parcel parcel, double now);

  /// Takes out those that a failure has cut off. The engine then hears of them by `take_cancelled`.
  std::vector<Parcel> cancel_if(const std::function<bool(const Parcel&)>& cut_off, double now);

  /// Takes out one that has arrived.
  Parcel receive(std::uint64_t number, double now);

  [[nodiscard]] const std::map<std::uint64_t, Parcel>& parcels() const { return parcels_; }

  /// The integral of their number since time 0.
  [[nodiscard]] double area(double now) const {
    return area_ + static_cast<double>(parcels_.size()) * (now - since_);
  }

  /// For the engine: the next one to set off, and the next whose transfer must stop.
  std::optional<Parcel> take_new();
  std::optional<std::uint64_t> take_cancelled();

 private:
  Parcel remove(std::uint64_t number, bool delivered, double now);

  Hardware& hardware_;
  std::map<std::uint64_t, Parcel> parcels_;  ///< by number
  std::uint64_t sent_ = 0;
  std::uint64_t taken_ = 0;
  std::vector<std::uint64_t> cancelled_;
  double area_ = 0;
  double since_ = 0;
};

}  // namespace queuegrid
