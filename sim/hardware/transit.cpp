#include "sim/hardware/transit.hpp"

namespace queuegrid {

void Transit::send(Parcel parcel, double now) {
  // SimGrid's cost for each event grows with their number.
  if (constexpr std::size_t most_parcels = 20'000; parcels_.size() == most_parcels) {
    throw RunError(
        "more than 20,000 transfers are under way at once: a link cannot keep up, or its outage is too long");
  }
  area_ = area(now);
  since_ = now;
  hardware_.begin_transfer(*parcel.route);
  parcel.number = sent_++;
  parcels_.emplace_hint(parcels_.end(), parcel.number, parcel);
}

Parcel Transit::remove(std::uint64_t number, bool delivered, double now) {
  area_ = area(now);
  since_ = now;
  const Parcel parcel = parcels_.extract(number).mapped();
  hardware_.end_transfer(*parcel.route, delivered ? parcel.bytes : 0);
  return parcel;
}

std::vector<Parcel> Transit::cancel_if(const std::function<bool(const Parcel&)>& cut_off, double now) {
  std::vector<Parcel> lost;
  for (const auto& [number, parcel] : parcels_) {
    if (cut_off(parcel)) {
      lost.push_back(parcel);
    }
  }
  for (const Parcel& parcel : lost) {
    cancelled_.push_back(remove(parcel.number, false, now).number);
  }
  return lost;
}

Parcel Transit::receive(std::uint64_t number, double now) {
  return remove(number, true, now);
}

std::optional<Parcel> Transit::take_new() {
  while (taken_ < sent_) {
    if (const auto found = parcels_.find(taken_++); found != parcels_.end()) {
      return found->second;
    }
  }
  return std::nullopt;
}

std::optional<std::uint64_t> Transit::take_cancelled() {
  if (cancelled_.empty()) {
    return std::nullopt;
  }
  const std::uint64_t number = cancelled_.back();
  cancelled_.pop_back();
  return number;
}

}  // namespace queuegrid
