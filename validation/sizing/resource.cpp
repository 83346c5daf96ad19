#include "validation/sizing/resource.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analytic/formulas/fluid_tandem.hpp"
#include "model/base/limits.hpp"
#include "model/base/text.hpp"
#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// A balancer needs a target for each replica that it was told to keep.
double fewest_copies(const Scenario& scenario, std::size_t index) {
  std::ptrdiff_t fewest = 1;
  for (const Vm& vm : scenario.vms) {
    if (const auto& balancing = vm.balancing; balancing && balancing->replicas_given) {
      const auto others =
          std::ranges::count_if(balancing->targets, [&](const Target& target) { return target.vm != index; });
      fewest = std::max(fewest, static_cast<std::ptrdiff_t>(balancing->replicas) - others);
    }
  }
  return static_cast<double>(fewest);
}

std::vector<Resource> resources_of(const Scenario& scenario) {
  using Kind = Resource::Kind;

  std::vector<Resource> all;
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    if (computes(vm)) {
      all.push_back(
          {Kind::speed, vm.name + ".speed", index, 1e-3, 1e18, 0, vm.speed.value_or(reference_speed)});
    }
    if (const auto& tier = vm.tier;
        tier && (tier->structure == Structure::full_table || tier->structure == Structure::partial_table)) {
      const double step =
          tier->structure == Structure::partial_table && tier->topology == Topology::chordal ? 2 : 1;
      all.push_back({Kind::nodes, vm.name + ".nodes", index, step, most_cores, step, step});
    } else if (!tier && !vm.balancing) {
      all.push_back({Kind::cores, vm.name + ".cores", index, 1, most_cores});
      const double fewest = fewest_copies(scenario, index);
      all.push_back({Kind::count, vm.name + ".count", index, fewest, most_cores, 1, fewest});
      all.push_back({Kind::waiting_room, vm.name + ".waiting_room", index, 0, 1e6, 1, 0});
    }
  }
  for (std::size_t index = 0; index < scenario.instances.size(); ++index) {
    const double input = std::max(1e-3, offloaded_to(scenario.devices, &Device::instance, index));
    // In a single pass the cloud need not keep up.
    const double least = std::ranges::all_of(scenario.channels, &Channel::loops) ? least_headroom : 1e-3;
    all.push_back({Kind::capacity, scenario.instances[index].name + ".capacity", index, least * input,
                   1e9 * input, 0, 2 * input});
  }
  return all;
}

Dimension dimension_of(const QuantityTraits& traits) {
  if (traits.unit == "s" || traits.unit == "1/s") {
    return traits.unit == "s" ? Dimension::time : Dimension::rate;
  }
  if (traits.unit == "bit" || traits.unit == "B") {
    return Dimension::size;
  }
  return traits.is_share() ? Dimension::share : Dimension::number;
}

}  // namespace

Override Resource::set_to(double size) const {
  const std::string value =
      step > 0 ? fmt::format("{:.0f}", size) : fmt::format("{}{}", size, kind == Kind::speed ? "f" : "bps");
  return {key, value, fmt::format("--vary {}={}", key, value)};
}

std::string_view Resource::unit() const {
  if (step > 0) {
    return "1";
  }
  return kind == Kind::speed ? "flop/s" : "bit/s";
}

std::string Resource::text(double size) const {
  if (step > 0) {
    return fmt::format("{:.0f}", size);
  }
  return size_text(unit(), size);
}

Resource find_resource(const Scenario& scenario, const SizeRequest& request) {
  const std::vector<Resource> all = resources_of(scenario);
  const auto found = std::ranges::find(all, request.key.name, &Resource::key);
  if (found == all.end()) {
    std::vector<std::string> keys;
    std::ranges::transform(all, std::back_inserter(keys), &Resource::key);
    throw InputError(
        {request.key.where,
         fmt::format("\"{}\" is no resource of this scenario that can be sized", request.key.name),
         suggest(request.key.name, keys)});
  }
  Resource resource = *found;
  if (request.most) {
    const Dimension continuous =
        resource.kind == Resource::Kind::speed ? Dimension::speed : Dimension::throughput;
    const Dimension dimension = resource.step > 0 ? Dimension::number : continuous;
    const double most = parse_value(request.most->name, dimension).value_or(-1);
    if (!(most >= resource.least)) {
      throw InputError({request.most->where,
                        fmt::format("\"{}\" is no usable size for {}", request.most->name, resource.key),
                        "write " + describe(dimension)});
    }
    resource.most =
        std::min(resource.most, resource.step > 0 ? std::floor(most / resource.step) * resource.step : most);
    resource.start = std::min(resource.start, resource.most);
  }
  return resource;
}

Goal parse_goal(const Reference& target) {
  const std::string_view text = target.name;
  const std::size_t sign = text.find_last_of("<>");
  if (sign == std::string_view::npos) {
    throw InputError(
        {target.where, fmt::format("the target \"{}\" has no <= or >=", text),
         "write one such as 'app.response_time_p99<=2s', in quotes so that the shell leaves it alone"});
  }
  Goal goal{.text = target.name,
            .metric = std::string(trim(text.substr(0, sign))),
            .upper = text[sign] == '<',
            .strict = !text.substr(sign + 1).starts_with('=')};
  const std::optional<Measure> measure = measure_named(goal.metric);
  if (!measure) {
    return goal;  // the scenario's metrics will give a better suggestion
  }
  const QuantityTraits& traits = traits_of(goal.quantity = measure->quantity);
  if (goal.quantity == state && measure->parameter > 0) {
    throw InputError(
        {target.where,
         fmt::format("{} first rises and then falls as the system grows, so a search would miss sizes",
                     goal.metric),
         "set a target on state_0, on blocking or on a percentile"});
  }
  goal.level = percentile_of(*measure).value_or(Percentile{}).level;
  std::string_view amount = trim(text.substr(sign + (goal.strict ? 1 : 2)));
  if ((traits.unit == "W" || traits.unit == "J") && amount.ends_with(traits.unit)) {
    amount = trim(amount.substr(0, amount.size() - 1));
  }
  const Dimension dimension = dimension_of(traits);
  const double bound = parse_value(with_decimal_point(amount), dimension).value_or(-1);
  if (!(bound >= 0) || !std::isfinite(bound) || (traits.is_share() && bound > 1)) {
    throw InputError({target.where, fmt::format("\"{}\" is no usable value for {}", amount, goal.metric),
                      "write " + describe(dimension)});
  }
  goal.bound = traits.unit == "bit" && !parse_number(amount) ? 8 * bound : bound;
  return goal;
}

bool improves(const Resource& resource, const Goal& goal) {
  if (resource.kind == Resource::Kind::waiting_room) {
    return among(goal.quantity, {blocking, loss, deadline_miss, immediate_service, state}) == goal.upper;
  }
  return among(goal.quantity, {throughput, immediate_service, state, max_clients, scalability, complexity,
                               visits, power, energy, energy_per_job}) != goal.upper;
}

}  // namespace queuegrid
