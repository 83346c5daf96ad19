#include "sim/fluid/history.hpp"

#include <algorithm>
#include <cmath>

#include "sim/fluid/fluid_run.hpp"

namespace queuegrid {

std::vector<FluidSample> replay_history(const Scenario& scenario) {
  constexpr std::size_t stretches = 400;
  const Device& device = scenario.devices.front();
  const std::size_t instance = scenario.devices.size() + device.instance;
  FluidRun run(scenario, {});
  const double width = run.period() / stretches;
  std::vector<FluidSample> samples(stretches);
  for (double opened = 0; !run.finished(); run.advance(run.outflows())) {
    if (run.opened_at() != opened) {
      opened = run.opened_at();
      std::ranges::fill(samples, FluidSample{});
    }
    const double start = run.now() - opened;
    const double end = start + run.step();
    for (auto index = static_cast<std::size_t>(start / width);
         index < stretches && static_cast<double>(index) * width < end; ++index) {
      const double from = std::max(start, static_cast<double>(index) * width);
      const double to = std::min(end, static_cast<double>(index + 1) * width);
      const auto peak = [&](std::size_t buffer) {
        const double slope = run.inflow(buffer) - run.outflows()[buffer];
        return run.backlog(buffer) + slope * ((slope > 0 ? to : from) - start);
      };
      FluidSample& sample = samples[index];
      sample = {static_cast<double>(index) * width,
                sample.rate + run.channel_rate(device.channel) * (to - from) / width,
                std::max(sample.device_backlog, peak(0)), std::max(sample.instance_backlog, peak(instance))};
    }
  }
  return samples;
}

}  // namespace queuegrid
