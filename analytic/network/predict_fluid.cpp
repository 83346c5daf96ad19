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

constexpr std::size_t most_joint_states = 400;
constexpr const char* queue_fit = "queue-fit";

/// What one method says of a device or an instance.
struct FluidAnswer {
  Prediction form;  ///< all but the value
  std::map<Quantity, double> values;
  std::optional<BacklogLaw> law;  ///< of the backlog
};

using FluidAnswers = std::vector<FluidAnswer>;

/// The exact solution of one of a channel's chains, which is the channel's own only if that is not replayed.
Prediction form_for(const Scenario& scenario, const Channel& channel, const ModulatedRate& chain,
                    const char* method) {
  const bool own = &chain == channel.chain.get();
  const bool of_queue_fit = channel.replayed && (channel.fits_queue || !own);
  std::string note =
      fluid_makes_one_pass(scenario) ? "assumes a steady state, but the run is one pass from empty" : "";
  if (channel.replayed) {
    note = fmt::format("exact for the {}-state Markov chain fitted to the trace, not for the trace itself",
                       chain.rates.size());
    note += of_queue_fit ? "; the chain is timed to give the trace's own mean backlog at the device" : "";
  }
  return {.method = of_queue_fit ? queue_fit : method,
          .kind = note.empty() ? Kind::exact : Kind::approximation,
          .note = note,
          .of_fit = channel.replayed && own,
          .outside_range = !note.empty()};
}

/// A one-pass run need not have a steady state.
bool is_stable(const ModulatedRate* chain, double input) {
  return chain != nullptr &&
         (input < chain->mean_rate * (1 - 1e-12) || std::ranges::min(chain->rates) >= input);
}

bool is_solvable(const ModulatedRate* chain, double input) {
  return is_stable(chain, input) && resolves_input(*chain, input);
}

FluidAnswer solve_device(const Scenario& scenario, const Device& device, const ModulatedRate& chain) {
  const double input = offloaded_to(scenario.devices, &Device::channel, device.channel);
  const bool on_off = chain.rates.size() == 2 && chain.rates[0] == 0;
  const FluidQueueSolution queue =
      on_off ? solve_gilbert_elliott({chain.rates[1], chain.generator[0][1], chain.generator[1][0]}, input)
             : solve_fluid_queue(chain, input);
  // Equal devices on a channel stay equal, so each has its share of one queue.
  const double share = device.offloaded / input;
  return {form_for(scenario, scenario.channels[device.channel], chain,
                   on_off ? "gilbert-elliott" : "fluid-queue"),
          {{backlog, share * queue.mean},
           {waiting_time, share * queue.mean / device.rate},
           {backlogged, queue.backlogged},
           {offload_scv, queue.output_scv}},
          BacklogLaw{share * queue.mean,
                     [share, tail = queue.tail](double level) { return tail(level / share); }}};
}

FluidAnswers predict_device(const Scenario& scenario, const Device& device, std::vector<std::string>& notes) {
  const Channel& channel = scenario.channels[device.channel];
  const double input = offloaded_to(scenario.devices, &Device::channel, device.channel);
  if (std::ranges::any_of(scenario.devices, [&](const Device& other) {
        return other.channel == device.channel && other.offloaded != device.offloaded;
      })) {
    notes.push_back(
        fmt::format("No formula splits the backlog among the unequal devices that share {}.", channel.name));
    return {};
  }
  if (!is_stable(channel.chain.get(), input)) {
    return {};
  }
  if (!resolves_input(*channel.chain, input)) {
    notes.push_back(
        fmt::format("No formula is given behind {}: beside a rate over 1e8 times as large, rounding would "
                    "lose its input.",
                    channel.name));
    return {};
  }
  FluidAnswers found{solve_device(scenario, device, *channel.chain)};
  if (channel.trace && found[0].values[backlogged] == 0 &&
      std::ranges::min(channel.trace->rows, {}, &TraceRow::rate).rate < input) {
    notes.push_back(
        fmt::format("The trace of {} dips below the input but no state of its fitted chain does, so the "
                    "chain shows no backlog at all.",
                    channel.name));
  }
  if (is_solvable(channel.queue_chain.get(), input)) {
    found.push_back(solve_device(scenario, device, *channel.queue_chain));
  }
  return found;
}

/// The exact mean behind one channel. The percentiles are Proposition 1's, stretched to that mean.
void solve_tandem(const Scenario& scenario, const Instance& instance, std::size_t index,
                  const ModulatedRate& chain, FluidAnswers& found, std::vector<std::string>& notes) {
  const Channel& channel = scenario.channels[index];
  const double input = offloaded_to(scenario.devices, &Device::channel, index);
  const auto exact = tandem_backlog(chain, input, instance.capacity);
  Prediction form = form_for(scenario, channel, chain, "fluid-tandem");
  if (!exact) {
    notes.push_back(too_costly(form.method, instance.name));
    return;
  }
  if (!exact->precise && !channel.replayed) {
    form = {.method = form.method,
            .note = "rounding costs it digits this close to saturation",
            .outside_range = true};
  }
  found.push_back({form, {{backlog, exact->mean}}});
  if (&chain == channel.chain.get()) {
    const BacklogLaw paper = modulated_input_law(offloaded_chain(chain, input), instance.capacity);
    Prediction scaled{.method = "fitted-tail", .note = form.note, .outside_range = form.outside_range};
    mark_outside_range(
        scaled, instance.capacity < 1.25 * input * (1 - 1e-9) ? "the instance has a load above 0.8" : "");
    mark_outside_range(scaled, channel.fits_queue ? channel.name + " is a queue fit" : "");
    found.push_back(
        {scaled, {}, BacklogLaw{paper.mean > 0 ? exact->mean : 0, [paper, mean = exact->mean](double level) {
                                  return paper.tail(level * paper.mean / mean);
                                }}});
  }
}

/// The cloud backlog by each method, where every channel that feeds the instance feeds no other.
FluidAnswers predict_backlog(const Scenario& scenario, const Instance& instance,
                             const std::set<std::size_t>& channels, std::vector<std::string>& notes) {
  FluidAnswers found;
  ModulatedRate joint = modulate({0}, {{0}});
  for (const std::size_t index : channels) {
    const Channel& channel = scenario.channels[index];
    const double input = offloaded_to(scenario.devices, &Device::channel, index);
    if (!is_solvable(channel.chain.get(), input)) {
      return found;
    }
    for (const ModulatedRate* chain : {channel.chain.get(), channel.queue_chain.get()}) {
      if (channels.size() == 1 && is_solvable(chain, input)) {
        solve_tandem(scenario, instance, index, *chain, found, notes);
      }
    }
    const ModulatedRate offloaded = offloaded_chain(*channel.chain, input);
    if (joint.rates.size() * offloaded.rates.size() > most_joint_states) {
      notes.push_back(too_costly("proposition-1-sum", instance.name));
      return found;
    }
    joint = superpose(joint, offloaded);
  }
  const BacklogLaw law = modulated_input_law(joint, instance.capacity);
  Prediction form = channels.size() == 1
                        ? Prediction{"proposition-1", Kind::published}
                        : Prediction{.method = "proposition-1-sum",
                                     .note = "takes each channel's offloaded rate as a Markov chain"};
  mark_outside_range(form, "it was not measured on several channels");
  found.push_back({form, {{backlog, law.mean}}, law});
  return found;
}

FluidAnswers predict_instance(const Scenario& scenario, std::size_t index, std::vector<std::string>& notes) {
  const Instance& instance = scenario.instances[index];
  const double input = offloaded_to(scenario.devices, &Device::instance, index);
  FluidAnswers found;
  if (!fluid_makes_one_pass(scenario)) {
    found.push_back({{"flow-balance", Kind::exact}, {{utilization, input / instance.capacity}}});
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
  for (FluidAnswer answer : predict_backlog(scenario, instance, channels, notes)) {
    if (answer.values.contains(backlog)) {
      answer.values[response_time] = answer.values[backlog] / input;
    }
    found.push_back(std::move(answer));
  }
  return found;
}

std::vector<Prediction> read_answers(const FluidAnswers& answers, const Measure& measure) {
  std::vector<Prediction> predictions;
  const auto wanted = percentile_of(measure);
  for (const auto& [form, values, law] : answers) {
    if (wanted && law) {
      predictions.emplace_back(form).value =
          law->mean > 0 ? tail_inverse(law->tail, wanted->beyond, law->mean) : 0;
      mark_outside_range(predictions.back(), check_percentile(measure));
    } else if (values.contains(measure.quantity)) {
      predictions.emplace_back(form).value = values.at(measure.quantity);
    }
  }
  return predictions;
}

/// Each method's time at the instance, after the device's own on the same chain.
std::vector<Prediction> add_up_delays(const Device& device, const FluidAnswers& own,
                                      const FluidAnswers& later) {
  std::vector<Prediction> sums;
  for (Prediction sum : own.empty() ? std::vector<Prediction>{} : read_answers(later, {response_time})) {
    const FluidAnswer& first = sum.method == queue_fit ? own.back() : own.front();
    sum.value = sum.value.value_or(0) + first.values.at(backlog) / device.offloaded;
    sums.push_back(std::move(sum));
  }
  return sums;
}

}  // namespace

void predict_fluid(const Scenario& scenario, const std::vector<Metric>& metrics, Predictions& predictions) {
  std::map<std::pair<Scope, std::size_t>, FluidAnswers> known;
  const auto answers_for = [&](Scope scope, std::size_t element) -> const FluidAnswers& {
    const auto [entry, is_new] = known.try_emplace({scope, element});
    if (is_new) {
      entry->second = scope == Scope::device
                          ? predict_device(scenario, scenario.devices[element], predictions.notes)
                          : predict_instance(scenario, element, predictions.notes);
    }
    return entry->second;
  };
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const Metric& metric = metrics[index];
    if (metric.scope == Scope::device && metric.quantity == response_time) {
      const Device& device = scenario.devices[metric.element];
      const FluidAnswers& own = answers_for(Scope::device, metric.element);
      predictions.metrics[index] = add_up_delays(device, own, answers_for(Scope::instance, device.instance));
    } else if (is_fluid(metric)) {
      predictions.metrics[index] = read_answers(answers_for(metric.scope, metric.element), metric.measure());
    }
  }
}

}  // namespace queuegrid
