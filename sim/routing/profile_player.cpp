#include "sim/routing/profile_player.hpp"

namespace queuegrid {

ProfilePlayer::ProfilePlayer(Hardware& hardware, Lanes& lanes, Router& router)
    : hardware_(hardware), lanes_(lanes), router_(router), first_lane_(lanes.size()) {
  for (std::size_t index = 0; index < hardware.profiles().size(); ++index) {
    const Hardware::Profile& profile = hardware.profiles()[index];
    const bool sets_rate = profile.kind == Hardware::Kind::bandwidth;
    const std::size_t lane =
        lanes.add({this, sets_rate ? LaneUse::Kind::link_rate : LaneUse::Kind::wait, profile.index});
    lanes.run_until(lane, hardware.next_change(index));
  }
  tell_what_is_up();
}

void ProfilePlayer::lane_due(std::size_t lane, double now) {
  const std::size_t index = lane - first_lane_;
  hardware_.advance(index, now);
  lanes_.run_until(lane, hardware_.next_change(index));
  const Hardware::Profile& profile = hardware_.profiles()[index];
  if (profile.kind == Hardware::Kind::speed || profile.kind == Hardware::Kind::bandwidth) {
    return;
  }
  if (profile.kind == Hardware::Kind::host_state && profile.process.rate() == 0) {
    for (Element* element : router_.elements()) {
      element->host_failed(profile.index, now);
    }
  }
  router_.cut_off_messages(now);
  tell_what_is_up();
}

double ProfilePlayer::lane_amount(std::size_t lane) const {
  return hardware_.profiles()[lane - first_lane_].process.rate();
}

void ProfilePlayer::tell_what_is_up() {
  for (Element* element : router_.elements()) {
    element->see_what_is_up();
  }
}

}  // namespace queuegrid
