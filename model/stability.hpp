#pragma once

#include "model/scenario.hpp"

namespace queuegrid {

/// Throws UnstableError, naming the element and its load, if an unlimited queue of the placed system would
/// grow without end. Where that rests on an estimate which may well be too high, it returns a note instead.
std::vector<std::string> require_steady_state(const Scenario& scenario);

}  // namespace queuegrid
