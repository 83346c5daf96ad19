#pragma once

// Reads SimGrid's profile files, which give a link's bandwidth, a host's speed or a failure over time.

#include <cstdint>
#include <memory>

#include "model/system/scenario.hpp"

namespace queuegrid {

enum class ProfileKind : std::uint8_t {
  bandwidth,  ///< bytes per second, or with a unit; read as bit/s
  speed,      ///< a factor on the host's
  state,      ///< 1 is up and 0 is down
};

/// Reads a SimGrid profile: lines of a date and a value, and PERIODICITY or LOOPAFTER. `nominal` holds until
/// the first date. Adds the file to the scenario's inputs, and a note if a steady state ignores most of it.
[[nodiscard]] std::shared_ptr<const Trace> load_profile(const ProfileSource& source, ProfileKind kind,
                                                        double nominal, Scenario& scenario);

}  // namespace queuegrid
