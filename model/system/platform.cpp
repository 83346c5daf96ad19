#include "model/system/platform.hpp"

#include <cmath>
#include <sstream>

#include "model/base/text.hpp"
#include "model/base/units.hpp"

namespace queuegrid {

std::optional<Wattage> parse_wattage(std::string_view text, std::size_t state) {
  std::vector<Wattage> states;
  std::istringstream items(std::string(text) + ",");
  for (std::string item; std::getline(items, item, ',');) {
    std::vector<double> watts;
    std::istringstream numbers(item + ":");
    for (std::string number; std::getline(numbers, number, ':');) {
      watts.push_back(parse_number(trim(number)).value_or(-1));
      if (!(watts.back() >= 0) || !std::isfinite(watts.back())) {
        return std::nullopt;
      }
    }
    if (watts.size() != 2 && watts.size() != 3) {
      return std::nullopt;
    }
    states.push_back({.idle = watts.front(), .least = watts[watts.size() - 2], .full = watts.back()});
  }
  return state < states.size() ? std::optional(states[state]) : std::nullopt;
}

double mean_capacity(const Host& host) {
  return static_cast<double>(host.cores) * host.speed *
         (host.speed_profile ? long_run_rate(*host.speed_profile) : 1);
}

double mean_bandwidth(const Link& link) {
  return link.profile ? long_run_rate(*link.profile) : link.bandwidth;
}

double availability(const std::shared_ptr<const Trace>& state_profile) {
  return state_profile ? long_run_rate(*state_profile) : 1;
}

}  // namespace queuegrid
