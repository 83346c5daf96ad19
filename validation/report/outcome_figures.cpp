// Figures of one outcome, and of many replayed traces.

#include <fmt/core.h>

#include <algorithm>

#include "model/base/text.hpp"
#include "validation/report/figures.hpp"
#include "validation/results/value_text.hpp"
#include "validation/run/replay.hpp"

namespace queuegrid {
namespace {

using enum Plot::Style;

void add_plot(Figure& figure, const std::string& name, Plot::Style style, std::size_t colour,
              std::size_t variant, std::vector<Mark> marks) {
  if (!marks.empty()) {
    figure.plots.push_back({name, style, colour, variant, std::move(marks)});
    figure.legend.push_back({name, style <= steps, colour, variant});
  }
}

Figure error_figure(const Outcome& outcome) {
  constexpr std::size_t most_metrics = 24;
  Figure figure{.title = "How far each formula is from the simulation",
                .caption = fmt::format("Bars are 95% intervals, and the band is the tolerance of {:g}%.",
                                       100 * outcome.tolerance),
                .x = {"relative error (%)"},
                .band = 100 * outcome.tolerance};
  std::vector<std::pair<std::string, std::vector<Mark>>> methods;
  for (const MetricOutcome& metric : outcome.metrics) {
    bool shown = false;
    for (const Check& check : metric.checks) {
      if (!metric.main || !is_shown(check) || !check.relative_error ||
          figure.y.names.size() == most_metrics) {
        continue;
      }
      const std::string name = label_of(check.prediction);
      auto own = std::ranges::find(methods, name, &decltype(methods)::value_type::first);
      own = own != methods.end() ? own : methods.insert(own, {name, {}});
      const double offset =
          metric.checks.size() > 1 ? 0.15 * (static_cast<double>((own - methods.begin()) % 3) - 1) : 0;
      own->second.push_back({100 * *check.relative_error, static_cast<double>(figure.y.names.size()) + offset,
                             100 * error_half_width(metric, check)});
      shown = true;
    }
    if (shown) {
      figure.y.names.push_back(metric.metric.name);
    }
  }
  for (std::size_t index = 0; index < methods.size(); ++index) {
    add_plot(figure, methods[index].first, horizontal_bars, index, index, methods[index].second);
  }
  return figure;
}

std::vector<Figure> history_figures(const Outcome& outcome) {
  std::vector<Mark> rates;
  std::vector<Mark> device;
  std::vector<Mark> instance;
  for (const FluidSample& sample : outcome.history) {
    rates.push_back({sample.time, sample.rate / 1e6});
    device.push_back({sample.time, sample.device_backlog / 1e6});
    instance.push_back({sample.time, sample.instance_backlog / 1e6});
  }
  std::vector<Figure> figures{
      {"The trace's throughput over time",
       "The mean in each of 400 stretches of one pass.",
       {"time (s)"},
       {"throughput (Mbit/s)"}},
      {"Both backlogs over time", "The largest in each stretch.", {"time (s)"}, {"backlog (Mbit)"}}};
  add_plot(figures[0], "the channel", steps, 0, 0, rates);
  add_plot(figures[1], "on the device", line, 0, 0, device);
  add_plot(figures[1], "at the instance", line, 1, 4, instance);
  return figures;
}

Figure sizing_figure(const Sizing& size) {
  Figure figure{.title = "The sizes that were tried"};
  if (size.probes.empty()) {
    return figure;
  }
  const ValueText sizes(size.unit == "1" ? "" : size.unit, size.shown);
  const ValueText values(traits_of(measure_named(size.metric).value_or(Measure{Quantity::jobs}).quantity),
                         size.bound);
  std::vector<Mark> predicted;
  std::vector<Mark> simulated;
  for (const Sizing::Probe& probe : size.probes) {
    (probe.half_width ? simulated : predicted)
        .push_back({probe.size * sizes.factor(), probe.value * values.factor(),
                    probe.half_width.value_or(0) * values.factor()});
  }
  const auto [smallest, largest] = std::ranges::minmax(size.probes, {}, &Sizing::Probe::size);
  const auto [lowest, highest] = std::ranges::minmax(size.probes, {}, &Sizing::Probe::value);
  figure.x = {with_unit(size.key, sizes.suffix()), smallest.size > 0 && largest.size > 30 * smallest.size};
  figure.y = {with_unit(size.metric, values.suffix()), lowest.value > 0 && highest.value > 20 * lowest.value};
  add_plot(figure, "by formula", points, 0, 1, predicted);
  add_plot(figure, "simulated, with its 95% interval", vertical_bars, colour_count - 1, 0, simulated);
  add_plot(figure, "the target", line, 1, 1,
           {{smallest.size * sizes.factor(), size.bound * values.factor()},
            {largest.size * sizes.factor(), size.bound * values.factor()}});
  return figure;
}

}  // namespace

std::string with_unit(const std::string& name, const std::string& suffix) {
  const std::string unit(trim(suffix));
  return unit.empty() ? name : fmt::format("{} ({}{})", name, unit.starts_with('/') ? "1" : "", unit);
}

double error_half_width(const MetricOutcome& metric, const Check& check) {
  const Estimate simulated = metric.simulated.value_or(Estimate{});
  return simulated.value > 0
             ? (1 + check.relative_error.value_or(0)) * simulated.half_width.value_or(0) / simulated.value
             : 0;
}

Figure diagram_figure(const Outcome& outcome) {
  constexpr std::size_t most_boxes = 30;
  return {.title = "The system",
          .diagram = outcome.diagram.boxes.size() <= most_boxes ? outcome.diagram : Diagram{}};
}

std::vector<Figure> outcome_figures(const Entry& entry) {
  constexpr std::size_t most_distributions = 3;
  const Outcome& outcome = entry.outcome;
  std::vector<Figure> figures = history_figures(outcome);
  if (outcome.size) {
    figures.insert(figures.begin(), sizing_figure(*outcome.size));
  }
  figures.push_back(error_figure(outcome));
  std::size_t distributions = 0;
  for (const MetricOutcome& metric : outcome.metrics) {
    if (metric.metric.scope == Scope::source && has_curve(metric.metric) &&
        distributions++ < most_distributions) {
      const std::string name = metric.metric.name.substr(0, metric.metric.name.rfind('_'));
      figures.push_back(figure_from(
          {.title = "The distribution of " + name, .kind = "distribution", .y = {name}}, {entry}));
    }
  }
  return figures;
}

Figure fit_figure(const Entries& entries, const std::string& metric) {
  std::vector<Mark> fitted;
  std::vector<Mark> published;
  std::vector<Mark> queued;
  std::string unit;
  for (const Entry& entry : entries) {
    const MetricOutcome* own = entry.outcome.find(metric);
    if (own == nullptr) {
      continue;
    }
    const ValueText text(traits_of(own->metric.quantity),
                         traits_of(own->metric.quantity).unit == "s" ? 1 : 1e6);
    unit = text.suffix();
    const auto [replayed, exact, paper, queue_fit] = fit_answers(*own);
    for (const auto& [marks, value] : {std::pair(&fitted, exact), std::pair(&published, paper),
                                       std::pair(&queued, queue_fit != exact ? queue_fit : std::nullopt)}) {
      if (replayed > 0 && value > 0) {
        marks->push_back({replayed.value_or(0) * text.factor(), value.value_or(0) * text.factor()});
      }
    }
  }
  Figure figure{
      .title = "The fitted chain against the trace itself",
      .caption =
          "One point for each trace at which both are above 0. Below the line, the fit is too hopeful.",
      .x = {with_unit(metric + " on the trace", unit), true},
      .y = {with_unit("on its fitted chain", unit), true}};
  if (!fitted.empty()) {
    const auto [low, high] = std::ranges::minmax(fitted, {}, &Mark::x);
    add_plot(figure, "the paper's formula", points, 1, 6, published);
    add_plot(figure, "exact for the chain", points, 0, 0, fitted);
    add_plot(figure, "exact for the queue fit", points, 2, 2, queued);
    add_plot(figure, "equal", line, colour_count - 1, 1,
             {{low.x / 1.2, low.x / 1.2}, {high.x * 1.2, high.x * 1.2}});
  }
  return figure;
}

}  // namespace queuegrid
