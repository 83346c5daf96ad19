#include "validation/results/diagram.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

std::string rate_text(double bits_per_second) {
  const ValueText text("bit/s", bits_per_second);
  return fmt::format("{:.3g}{}", bits_per_second * text.factor(), text.suffix());
}

std::string detail_of(const Vm& vm) {
  if (vm.balancing) {
    return std::string(name_of(vm.balancing->rule));
  }
  if (vm.tier) {
    constexpr std::array structures{"centralized", "full table", "", "tree"};
    constexpr std::array topologies{"ring", "complete graph", "chordal ring"};
    const Tier& tier = *vm.tier;
    const char* shape = tier.structure == Structure::partial_table
                            ? topologies.at(static_cast<std::size_t>(tier.topology))
                            : structures.at(static_cast<std::size_t>(tier.structure));
    return vm.count > 1 ? fmt::format("{} of {}", shape, vm.count) : shape;
  }
  return fmt::format("{}{} core{}, {}", vm.count > 1 ? fmt::format("{} \u00D7 ", vm.count) : "", vm.cores,
                     vm.cores > 1 ? "s" : "", traits_of(vm.discipline).name);
}

}  // namespace

Diagram diagram_of(const Scenario& scenario) {
  Diagram diagram;
  const auto add = [&](const std::string& name, const std::string& detail) {
    diagram.boxes.push_back({name, detail});
    return diagram.boxes.size() - 1;
  };
  for (const Vm& vm : scenario.vms) {
    const std::size_t box = add(vm.name, detail_of(vm));
    for (const Hop& hop : vm.to) {
      diagram.arrows.push_back({box, hop.vm, vm.balancing ? 1 : hop.share});
    }
  }
  const std::size_t first_channel = diagram.boxes.size();
  for (const Channel& channel : scenario.channels) {
    add(channel.name,
        fmt::format("{}, {}", channel.replayed ? "trace" : "channel", rate_text(mean_rate(channel))));
  }
  const std::size_t first_instance = diagram.boxes.size();
  for (const Instance& instance : scenario.instances) {
    add(instance.name, rate_text(instance.capacity));
  }
  for (const Source& source : scenario.sources) {
    std::size_t box = add(source.name, source.list ? fmt::format("{} listed jobs", source.list->jobs.size())
                                                   : fmt::format("{:.4g} jobs/s", arrival_rate(source)));
    if (source.channel) {
      diagram.arrows.push_back(
          {std::exchange(box, first_channel + *source.channel), first_channel + *source.channel});
    }
    diagram.arrows.push_back({box, source.vm});
  }
  for (const Device& device : scenario.devices) {
    diagram.arrows.push_back({add(device.name, rate_text(device.offloaded)), first_channel + device.channel});
    diagram.arrows.push_back({first_channel + device.channel, first_instance + device.instance});
  }
  return diagram;
}

}  // namespace queuegrid
