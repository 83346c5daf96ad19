#include "validation/run/queue_fits.hpp"

#include <fmt/core.h>

#include <utility>

#include "analytic/formulas/fluid_queue.hpp"
#include "traces/queue_fit.hpp"

namespace queuegrid {
namespace {

/// A chain that jumps twice as fast has half the backlog.
ModulatedRate keep_backlog(QueueFit fit, double input) {
  if (fit.backlog == 0 || fit.chain.mean_rate * (1 - 1e-9) <= input || !resolves_input(fit.chain, input)) {
    return std::move(fit.chain);
  }
  const double speed = solve_fluid_queue(fit.chain, input).mean / fit.backlog;
  for (std::vector<double>& row : fit.chain.generator) {
    for (double& jumps : row) {
      jumps *= speed > 0 ? speed : 1;
    }
  }
  return modulate(std::move(fit.chain.rates), std::move(fit.chain.generator));
}

}  // namespace

void fit_queues(Scenario& scenario) {
  for (std::size_t index = 0; index < scenario.channels.size(); ++index) {
    Channel& channel = scenario.channels[index];
    const double input = offloaded_to(scenario.devices, &Device::channel, index);
    if (channel.fits_queue && input == 0) {
      throw InputError(
          {channel.where,
           fmt::format("the queue fit needs the rate of a device, and none sends over {}", channel.name),
           "write a number of states in place of \"queue\", such as 10"});
    }
    if (channel.trace && channel.chain && input > 0 && (channel.fits_queue || channel.replayed)) {
      (channel.fits_queue ? channel.chain : channel.queue_chain) =
          std::make_shared<const ModulatedRate>(keep_backlog(fit_queue(*channel.trace, input), input));
    }
  }
}

}  // namespace queuegrid
