#pragma once

// Decides which host each copy of a VM runs on.
//
// place_vms() runs after the platform is loaded and before the traffic equations are solved; a scenario is
// "placed" from then on. The other functions ask about the result, such as whether a VM's cores are dedicated
// and of a steady speed. See docs/platforms.md.

#include <optional>

#include "model/system/scenario.hpp"

namespace queuegrid {

/// Gives every VM copy its place: dealt over the platform's hosts, or on dedicated cores without one. Puts
/// the other elements on their hosts, and loads the profiles of the hosts in use.
void place_vms(Scenario& scenario);

/// The index of the host of that name. Refuses a name that the platform lacks.
[[nodiscard]] std::size_t find_host(const Platform& platform, const Reference& name);

/// Whether a speed profile brings the host of one of the placed VM's copies to a speed of 0.
[[nodiscard]] bool can_stand_still(const Scenario& scenario, const Vm& vm);

/// The first way in which the placed VM's cores are not dedicated and steady.
/// The cause reads as a clause, and the fix tells how to avoid it.
[[nodiscard]] std::optional<Problem> find_hardware_effect(const Scenario& scenario, const Vm& vm);

}  // namespace queuegrid
