#pragma once

// Plays the platform's profiles: changes of speed and bandwidth, and hosts and links that fail and return.
//
// Each profile has a lane that waits for its next change. A failure is then passed on to the elements, which
// lose the jobs on that host, and to the Router, which loses the messages that it cuts off.

#include "sim/routing/router.hpp"

namespace queuegrid {

class ProfilePlayer final : public LaneOwner {
 public:
  /// After the Router has all its elements.
  ProfilePlayer(Hardware& hardware, Lanes& lanes, Router& router);

  void lane_due(std::size_t lane, double now) override;
  [[nodiscard]] double lane_amount(std::size_t lane) const override;

 private:
  void tell_what_is_up();

  Hardware& hardware_;
  Lanes& lanes_;
  Router& router_;
  std::size_t first_lane_;
};

}  // namespace queuegrid
