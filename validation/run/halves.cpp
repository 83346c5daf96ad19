#include "validation/run/halves.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "model/stability/stability.hpp"
#include "sim/experiment/simulate.hpp"
#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

/// Of equal length, so one row may be cut in two.
std::array<Trace, 2> split_in_halves(const Trace& trace) {
  const std::optional<std::size_t> loop = trace.loop_from ? std::optional<std::size_t>(0) : std::nullopt;
  std::array<Trace, 2> halves{Trace{.loop_from = loop}, Trace{.loop_from = loop}};
  const std::size_t first = trace.loop_from.value_or(0);
  double left = duration_of(trace, first) / 2;
  for (std::size_t index = first; index < trace.rows.size(); ++index) {
    const auto [duration, rate] = trace.rows[index];
    const double early = std::clamp(left, 0.0, duration);
    if (early > 1e-9 * duration) {
      halves[0].rows.push_back({early, rate});
    }
    if (duration - early > 1e-9 * duration) {
      halves[1].rows.push_back({duration - early, rate});
    }
    left -= duration;
  }
  return halves;
}

std::optional<double> replay_half(Scenario scenario, Trace half, const Metric& metric) {
  scenario.channels.front().trace = std::make_shared<const Trace>(std::move(half));
  scenario.run.watch.clear();
  try {
    static_cast<void>(require_steady_state(scenario));
  } catch (const UnstableError&) {
    return std::nullopt;
  }
  // Both engines replay a trace by the same arithmetic. A single pass in which nothing arrives has no delay.
  return simulate(scenario, {metric}, {.engine = Engine::direct, .workers = 1})
      .metrics[0]
      .value_or(Estimate{})
      .value;
}

}  // namespace

void add_halves(const Scenario& scenario, Outcome& outcome) {
  const Channel& channel = scenario.channels.front();
  const MetricOutcome* delay = outcome.find(scenario.instances.front().name + ".response_time");
  if (!channel.replayed || delay == nullptr ||
      channel.trace->rows.size() - channel.trace->loop_from.value_or(0) < 2) {
    return;
  }
  for (Trace& half : split_in_halves(*channel.trace)) {
    outcome.halves.push_back(replay_half(scenario, std::move(half), delay->metric));
  }
  const bool far_apart = ratio_of_halves(outcome) > 2 || !outcome.halves[0] || !outcome.halves[1];
  outcome.findings.push_back(
      fmt::format("By itself, the first half of the trace gives {} {}, and the second {}.{}",
                  delay->metric.name, half_text(outcome.halves[0]), half_text(outcome.halves[1]),
                  far_apart ? " So another trace of this kind may be far from this one." : ""));
}

std::optional<double> ratio_of_halves(const Outcome& outcome) {
  if (outcome.halves.empty()) {
    return std::nullopt;
  }
  const auto [low, high] = std::minmax({outcome.halves[0].value_or(-1), outcome.halves[1].value_or(-1)});
  if (low < 0 || high == 0) {
    return std::nullopt;
  }
  return low > 0 ? high / low : never;
}

std::string half_text(const std::optional<double>& seconds) {
  return seconds ? ValueText("s", *seconds).plain(*seconds) : "unstable";
}

}  // namespace queuegrid
