#include "sim/run/build_system.hpp"

#include <map>

#include "sim/elements/balancer_element.hpp"
#include "sim/elements/channel_element.hpp"
#include "sim/elements/tier_element.hpp"

namespace queuegrid {
namespace {

std::unique_ptr<VmElement> make_element(Context& context, std::size_t index) {
  const Vm& vm = context.scenario.vms[index];
  if (vm.tier) {
    return std::make_unique<TierElement>(context, index, *vm.tier);
  }
  if (vm.balancing && !vm.classes.empty()) {
    return std::make_unique<BalancerElement>(context, index, *vm.balancing);
  }
  return std::make_unique<VmElement>(context, index);
}

}  // namespace

BuiltSystem build_system(Context& context) {
  const Scenario& scenario = context.scenario;
  BuiltSystem system;
  context.source_works.resize(scenario.sources.size());
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    std::unique_ptr<VmElement> element = make_element(context, index);
    context.vms.push_back(element.get());
    system.elements.push_back(std::move(element));
  }
  std::map<std::size_t, std::size_t> channels;  // that jobs cross, each with its number as an element
  for (const Source& source : scenario.sources) {
    if (source.channel) {
      channels.emplace(*source.channel, 0);
    }
  }
  for (auto& [channel, number] : channels) {
    number = system.elements.size();
    system.elements.push_back(std::make_unique<ChannelElement>(context, channel));
  }
  for (const auto& element : system.elements) {
    context.router.add(*element);
  }
  for (VmElement* element : context.vms) {
    element->connect();
  }
  for (std::size_t index = 0; index < scenario.sources.size(); ++index) {
    const auto& channel = scenario.sources[index].channel;
    system.sources.push_back(std::make_unique<OpenSource>(
        context, index, channel ? std::optional(channels.at(*channel)) : std::nullopt));
  }
  return system;
}

}  // namespace queuegrid
