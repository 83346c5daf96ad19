#include "validation/sizing/offers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "analytic/formulas/fluid_queue.hpp"
#include "analytic/formulas/fluid_tandem.hpp"
#include "validation/results/digest.hpp"
#include "validation/results/value_text.hpp"
#include "validation/sizing/prices.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// Equation 36 by each formula, if one channel feeds the instance alone and the only goal is its response
/// time.
std::vector<Prediction> predict_capacities(const Scenario& scenario, std::size_t instance,
                                           const std::vector<Goal>& goals) {
  const std::set<std::size_t> channels = channels_into(scenario.devices, instance);
  const double input = offloaded_to(scenario.devices, &Device::instance, instance);
  if (channels.size() != 1 || goals.size() != 1 ||
      goals[0].metric != scenario.instances[instance].name + ".response_time" || !goals[0].upper ||
      goals[0].bound == 0 || offloaded_to(scenario.devices, &Device::channel, *channels.begin()) != input) {
    return {};
  }
  const Channel& channel = scenario.channels[*channels.begin()];
  if (!channel.chain || channel.chain->mean_rate <= input || !resolves_input(*channel.chain, input)) {
    return {};
  }
  std::vector<Prediction> capacities;
  if (const auto exact =
          queuegrid::effective_capacity(*channel.chain, input, goals[0].bound, Method::exact)) {
    capacities.push_back({.method = channel.replayed && channel.fits_queue ? "queue-fit" : "fluid-tandem",
                          .kind = channel.replayed ? Kind::approximation : Kind::exact,
                          .value = exact,
                          .note = channel.replayed ? "sized from the chain fitted to the trace" : "",
                          .of_fit = channel.replayed,
                          .outside_range = channel.replayed});
  }
  capacities.push_back(
      {"proposition-1", Kind::published,
       queuegrid::effective_capacity(*channel.chain, input, goals[0].bound, Method::published)});
  return capacities;
}

std::string describe_offers(const std::vector<InstanceClass>& classes, double capacity, double input,
                            const Reference& file) {
  const Offer offer = cheaper_offer(class_at(classes, capacity), input);
  std::string text = fmt::format(
      "It is {:.1f}% busy, so a {} instance of just that size is cheaper: {:.4g} an hour against {:.4g}. ",
      100 * input / capacity, offer.burstable ? "burstable" : "static", offer.price, offer.other_price);
  const std::string name = std::filesystem::path(file.name).filename().string();
  const auto listed = std::ranges::lower_bound(classes, capacity * (1 - 1e-6), {}, &InstanceClass::capacity);
  if (listed == classes.end()) {
    return text + fmt::format("No instance in {} is that large.", name);
  }
  const Offer real = cheaper_offer(*listed, input);
  return text + fmt::format("The smallest that is large enough in {} is {}, at {:.4g} an hour.", name,
                            real.burstable ? listed->burstable_name : listed->static_name, real.price);
}

}  // namespace

void add_offers(Trials& trials, const Scenario& scenario, const SizeRequest& request, bool simulates,
                Sizing& sizing, Outcome& outcome) {
  const std::size_t index = trials.resource().element;
  const Instance& instance = scenario.instances[index];
  const double input = offloaded_to(scenario.devices, &Device::instance, index);
  // In a single pass, some of the input may never reach the instance.
  const MetricOutcome* busy =
      sizing.decided_by == "replay" ? outcome.find(instance.name + ".utilization") : nullptr;
  const double reached =
      busy != nullptr && busy->simulated ? busy->simulated->value * instance.capacity : input;
  const Reference file = request.prices ? *request.prices : default_prices();
  const std::vector<InstanceClass> classes = read_prices(file);
  const std::vector<Prediction> capacities = predict_capacities(scenario, index, trials.goals());
  for (const Quantity quantity :
       {Quantity::effective_capacity, effective_utilization, burstable, hourly_price}) {
    const auto value_at = [&](double capacity, double load) {
      const Offer offer = cheaper_offer(class_at(classes, capacity), load);
      return std::array{capacity, load / capacity, offer.burstable ? 1.0 : 0.0, offer.price}.at(
          static_cast<std::size_t>(quantity) - static_cast<std::size_t>(Quantity::effective_capacity));
    };
    MetricOutcome metric{.metric = {instance.name + "." + std::string(traits_of(quantity).name), quantity,
                                    Scope::instance, index},
                         .main = quantity == Quantity::effective_capacity};
    if (sizing.decided_by == "replay") {
      metric.simulated = Estimate{.value = value_at(instance.capacity, reached), .half_width = 0};
    }
    for (Prediction prediction : capacities) {
      prediction.value = value_at(prediction.value.value_or(input), input);
      metric.checks.push_back({prediction});
    }
    if (metric.simulated || !metric.checks.empty()) {
      outcome.metrics.push_back(std::move(metric));
    }
  }
  outcome.findings.insert(outcome.findings.begin() + 1,
                          describe_offers(classes, instance.capacity, reached, file));
  if (!outcome.inputs.empty()) {
    outcome.inputs.push_back(digest_files({file.name}).front());
  }
  if (capacities.empty() || !capacities[0].of_fit || !simulates) {
    return;
  }
  // A chain that never falls below the input asks for no more than that, which the trace may not survive.
  const double fitted = std::max(capacities[0].value.value_or(0), input * least_headroom);
  trials.by_simulation(fitted);
  if (const Trials::Result& real = trials.simulated_results().at(fitted); !real.values.empty()) {
    const double time = real.values[0].estimate.value;
    sizing.value_at_fitted = time;
    outcome.findings.insert(
        outcome.findings.begin() + 2,
        fmt::format("The fitted chain asks for {}. On the trace that gives {}, which {} the target.",
                    trials.resource().text(fitted), ValueText("s", time).plain(time),
                    time > sizing.bound ? "misses" : "also meets"));
  }
}

}  // namespace queuegrid
