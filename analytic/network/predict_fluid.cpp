#include "analytic/network/predict_fluid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "analytic/formulas/fluid_tandem.hpp"
#include "analytic/formulas/offloading.hpp"
#include "analytic/numerics/domain.hpp"
#include "analytic/predictors/ranges.hpp"

namespace queuegrid {
namespace {

using enum Quantity;
using ByQuantity = std::map<Quantity, std::vector<Prediction>>;

constexpr std::size_t most_joint_states = 400;

/// What keeps a formula on the channel's chain from being exact; empty if nothing does.
std::string caveat(const Scenario& scenario, const Channel& channel) {
  if (channel.replayed) {
    return fmt::format("exact for the {}-state Markov chain fitted to the trace, not for the trace itself",
                       channel.chain->rates.size());
  }
  return fluid_makes_one_pass(scenario) ? "assumes a steady state, but the run is one pass from empty" : "";
}

Prediction exact_unless(const char* method, double value, const std::string& note, const Channel& channel) {
  return {.method = method,
          .kind = note.empty() ? Kind::exact : Kind::approximation,
          .value = value,
          .note = note,
          .of_fit = channel.replayed,
          .outside_range = !note.empty()};
}

/// A one-pass run need not have a steady state.
bool is_stable(const Channel& channel, double input) {
  return channel.chain &&
         (input < channel.chain->mean_rate * (1 - 1e-12) || std::ranges::min(channel.chain->rates) >= input);
}

ByQuantity predict_device(const Scenario& scenario, const Device& device, std::vector<std::string>& notes) {
  const Channel& channel = scenario.channels[device.channel];
  const double input = offloaded_to(scenario.devices, &Device::channel, device.channel);
  // Equal devices on a channel stay equal, so each has its share of one queue.
  if (std::ranges::any_of(scenario.devices, [&](const Device& other) {
        return other.channel == device.channel && other.offloaded != device.offloaded;
      })) {
    notes.push_back(
        fmt::format("No formula splits the backlog among the unequal devices that share {}.", channel.name));
    return {};
  }
  if (!is_stable(channel, input)) {
    return {};
  }
  if (!resolves_input(*channel.chain, input)) {
    notes.push_back(
        fmt::format("No formula is given behind {}: beside a rate over 1e8 times as large, rounding would "
                    "lose its input.",
                    channel.name));
    return {};
  }
  const ModulatedRate& chain = *channel.chain;
  const bool on_off = chain.rates.size() == 2 && chain.rates[0] == 0;
  const FluidQueueSolution queue =
      on_off ? solve_gilbert_elliott({chain.rates[1], chain.generator[0][1], chain.generator[1][0]}, input)
             : solve_fluid_queue(chain, input);
  const double share = device.offloaded / input;
  ByQuantity found;
  for (const auto& [quantity, value] :
       std::map<Quantity, double>{{backlog, share * queue.mean},
                                  {waiting_time, share * queue.mean / device.rate},
                                  {backlogged, queue.backlogged},
                                  {offload_scv, queue.output_scv},
                                  {backlog_p95, share * buffer_size(queue, 0.05)},
                                  {backlog_p99, share * buffer_size(queue, 0.01)}}) {
    found[quantity].push_back(
        exact_unless(on_off ? "gilbert-elliott" : "fluid-queue", value, caveat(scenario, channel), channel));
  }
  if (channel.trace && queue.backlogged == 0 &&
      std::ranges::min(channel.trace->rows, {}, &TraceRow::rate).rate < input) {
    notes.push_back(
        fmt::format("The trace of {} dips below the input but no state of its fitted chain does, so the "
                    "chain shows no backlog at all.",
                    channel.name));
  }
  return found;
}

/// The cloud backlog by each method, where every channel that feeds the instance feeds no other.
std::vector<Prediction> predict_backlog(const Scenario& scenario, const Instance& instance,
                                        const std::set<std::size_t>& channels,
                                        std::vector<std::string>& notes) {
  std::vector<Prediction> found;
  ModulatedRate joint = modulate({0}, {{0}});
  for (const std::size_t index : channels) {
    const Channel& channel = scenario.channels[index];
    const double input = offloaded_to(scenario.devices, &Device::channel, index);
    if (!is_stable(channel, input) || !resolves_input(*channel.chain, input)) {
      return found;
    }
    if (channels.size() == 1) {
      if (const auto exact = tandem_backlog(*channel.chain, input, instance.capacity)) {
        const std::string note = exact->precise || channel.replayed
                                     ? caveat(scenario, channel)
                                     : "rounding costs it digits this close to saturation";
        found.push_back(exact_unless("fluid-tandem", exact->mean, note, channel));
      } else {
        notes.push_back(too_costly("fluid-tandem", instance.name));
      }
    }
    const ModulatedRate offloaded = offloaded_chain(*channel.chain, input);
    if (joint.rates.size() * offloaded.rates.size() > most_joint_states) {
      notes.push_back(too_costly("proposition-1-sum", instance.name));
      return found;
    }
    joint = superpose(joint, offloaded);
  }
  const double mean = modulated_input_backlog(joint, instance.capacity);
  found.push_back(channels.size() == 1 ? Prediction{"proposition-1", Kind::published, mean}
                                       : Prediction{"proposition-1-sum", Kind::approximation, mean,
                                                    "takes each channel's offloaded rate as a Markov chain"});
  mark_outside_range(found.back(), "it was not measured on several channels");
  return found;
}

ByQuantity predict_instance(const Scenario& scenario, std::size_t index, std::vector<std::string>& notes) {
  const Instance& instance = scenario.instances[index];
  const double input = offloaded_to(scenario.devices, &Device::instance, index);
  ByQuantity found;
  if (!fluid_makes_one_pass(scenario)) {
    found[utilization].push_back({"flow-balance", Kind::exact, input / instance.capacity});
  } else if (input >= instance.capacity) {
    return found;
  }
  const std::set<std::size_t> channels = channels_into(scenario.devices, index);
  if (std::ranges::any_of(scenario.devices, [&](const Device& other) {
        return other.instance != index && channels.contains(other.channel);
      })) {
    notes.push_back(fmt::format(
        "No formula gives the backlog of {}, whose channel also feeds another instance.", instance.name));
    return found;
  }
  for (Prediction prediction : found[backlog] = predict_backlog(scenario, instance, channels, notes)) {
    prediction.value = prediction.value.value_or(0) / input;
    found[response_time].push_back(prediction);
  }
  return found;
}

}  // namespace

void predict_fluid(const Scenario& scenario, const std::vector<Metric>& metrics, Predictions& predictions) {
  std::map<std::pair<Scope, std::size_t>, ByQuantity> known;
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const Metric& metric = metrics[index];
    if (!is_fluid(metric)) {
      continue;
    }
    const auto [entry, is_new] = known.try_emplace({metric.scope, metric.element});
    if (is_new) {
      entry->second = metric.scope == Scope::device
                          ? predict_device(scenario, scenario.devices[metric.element], predictions.notes)
                          : predict_instance(scenario, metric.element, predictions.notes);
    }
    predictions.metrics[index] = entry->second[metric.quantity];
  }
}

}  // namespace queuegrid
