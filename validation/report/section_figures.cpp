// Figures over the points of a campaign.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "model/base/text.hpp"
#include "validation/report/figures.hpp"
#include "validation/report/findings.hpp"
#include "validation/report/key_values.hpp"
#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

constexpr std::size_t most_marks = 400;
constexpr std::size_t most_bars = 40;
constexpr std::size_t most_names = 24;

/// What several metrics have in common, for their axis.
std::string common_name(const std::vector<std::string>& metrics) {
  const auto shared = [&](const auto& name_for) {
    const std::string first = name_for(measure_named(metrics[0]).value_or(Measure{}));
    const bool same = std::ranges::all_of(metrics, [&](const std::string& each) {
      return name_for(measure_named(each).value_or(Measure{})) == first;
    });
    return same ? first : "";
  };
  if (std::string name = shared([](const Measure& measure) { return name_of(measure); }); !name.empty()) {
    return name;
  }
  const std::string family = shared([](const Measure& measure) -> std::string {
    if (const auto percentile = percentile_of(measure)) {
      return std::string(traits_of(percentile->of).name);
    }
    return measure.quantity == Quantity::state ? "share of time" : "";
  });
  return family.empty() ? "each metric" : family;
}

class FigureBuilder {
 public:
  FigureBuilder(const FigureSpec& spec, const Entries& entries) : spec_(spec), figure_{.title = spec.title} {
    for (const Entry& entry : entries) {
      if (entry.outcome.status == Status::ok && entry.matches(spec.where)) {
        entries_.push_back(&entry);
      }
    }
    figure_.x.log = spec.log.starts_with('x');
    figure_.y.log = spec.log.ends_with('y');
  }

  Figure build() {
    if (entries_.empty()) {
      return figure_;
    }
    choose_series_keys();
    prepare_x();
    for (const Entry* entry : entries_) {
      for (const std::string& name : spec_.y) {
        if (const MetricOutcome* metric =
                entry->outcome.find(spec_.kind == "distribution" ? name + "_p50" : name)) {
          add(*entry, *metric);
        }
      }
    }
    if (!lines_.empty()) {
      finish();
    }
    return std::move(figure_);
  }

 private:
  /// The marks of one series: simulated if the method is empty.
  using Lines = std::map<std::pair<std::size_t, std::string>, std::vector<Mark>>;

  /// By default the keys that vary apart from x, without those that only follow x or an earlier one.
  void choose_series_keys() {
    keys_ = spec_.series;
    // A metric along x is taken to follow the last key that varies.
    std::string along = spec_.x;
    for (const std::size_t key : along.empty() || entries_[0]->value_of(along)
                                     ? std::vector<std::size_t>{}
                                     : varied_keys(*entries_[0]->section)) {
      along = entries_[0]->section->keys[key];
    }
    if (!keys_.empty() && keys_[0].ends_with(".burstable")) {  // the same colours in every figure
      Order& coloured = keys_.size() == 1 ? series_ : colours_;
      coloured.of("static");
      coloured.of("burstable");
    }
    const auto count_combinations = [&](const std::vector<std::string>& keys) {
      std::set<std::string> seen;
      for (const Entry* entry : entries_) {
        std::string all = entry->value_of(along).value_or("");
        for (const std::string& key : keys) {
          all += '\n' + entry->value_of(key).value_or("");
        }
        seen.insert(all);
      }
      return seen.size();
    };
    for (const std::string& key : spec_.series.empty() && spec_.kind != "error-cdf"
                                      ? entries_[0]->section->keys
                                      : std::vector<std::string>{}) {
      const std::size_t before = count_combinations(keys_);
      keys_.push_back(key);
      keys_.resize(keys_.size() - (count_combinations(keys_) == before ? 1 : 0));
    }
  }

  void prepare_x() {
    if (!entries_[0]->value_of(spec_.x)) {
      return;
    }
    Order texts;
    for (const Entry* entry : entries_) {
      texts.of(entry->value_of(spec_.x).value_or(""));
    }
    numbers_ = numbers_of(texts.names(), spec_.x);
    figure_.x.label = with_unit(spec_.x, numbers_ ? numbers_->unit : "");
    if (!numbers_) {
      figure_.x.names = thinned(texts.names(), most_names);
      figure_.x.log = false;
      if (texts.names().size() > most_names) {
        figure_.caption +=
            fmt::format(" It shows {} of the {} values of {}.", most_names, texts.names().size(), spec_.x);
      }
    }
  }

  std::optional<double> x_of(const Entry& entry) {
    if (const auto text = entry.value_of(spec_.x)) {
      const auto name = std::ranges::find(figure_.x.names, *text);
      if (numbers_) {
        return numbers_->values.at(*text);
      }
      return name != figure_.x.names.end() ? std::optional<double>(name - figure_.x.names.begin())
                                           : std::nullopt;
    }
    const MetricOutcome* metric = entry.outcome.find(spec_.x);
    if (metric == nullptr) {
      return std::nullopt;
    }
    x_quantity_ = metric->metric.quantity;
    return value_beside(*metric, spec_.kind == "scatter" && !spec_.methods.empty() ? spec_.methods[0] : "");
  }

  std::size_t series_of(const Entry& entry, const MetricOutcome& metric) {
    std::string label = spec_.y.size() > 1 ? metric.metric.name : "";
    std::vector<std::string> parts;
    for (const std::string& key : keys_) {
      const MetricOutcome* other = entry.outcome.find(key);
      std::string value = entry.value_of(key).value_or("");
      if (other != nullptr && other->metric.quantity == Quantity::burstable) {
        const Check* own = spec_.methods.empty() ? nullptr : find_check(*other, spec_.methods[0]);
        value = (own != nullptr ? own->prediction.value : best_value(*other)) > 0 ? "burstable" : "static";
      } else if (other != nullptr) {
        value = fmt::format("{}={:.3g}", key, best_value(*other).value_or(0));
      } else if (key.ends_with("trace") || key == "platform") {
        value =
            (std::filesystem::path(value).parent_path().filename() / std::filesystem::path(value).filename())
                .string();
      } else if (!is_label(key) && value.find_first_of("0123456789[") == 0) {
        value = fmt::format("{}={}", key, value);
      }
      label += (label.empty() ? "" : ", ") + value;
      parts.push_back(value);
    }
    const std::size_t series = series_.of(label);
    if (has_colours_and_shapes()) {
      pens_[series] = {colours_.of(parts[0]), shapes_.of(parts[1])};
    }
    return series;
  }

  void add(const Entry& entry, const MetricOutcome& metric) {
    const bool of_errors = spec_.kind.starts_with("error");
    const bool has_x = spec_.kind != "error-cdf" && spec_.kind != "distribution";
    const std::optional<double> x = has_x ? x_of(entry) : 0;
    if (!x) {
      return;
    }
    quantity_ = metric.metric.quantity;
    tolerance_ = entry.outcome.tolerance;
    const std::size_t series = series_of(entry, metric);
    if (spec_.kind == "distribution") {
      for (std::size_t level = 0; level < metric.curve.size(); ++level) {
        lines_[{series, ""}].push_back({metric.curve[level].value, 1 - curve_levels.at(level),
                                        metric.curve[level].half_width.value_or(0)});
      }
    } else if (metric.simulated && !of_errors && (spec_.kind != "scatter" || spec_.methods.empty())) {
      lines_[{series, ""}].push_back({*x, metric.simulated->value, metric.simulated->half_width.value_or(0)});
      if (spec_.kind == "scatter") {  // both of a mark's coordinates come from one method
        return;
      }
    }
    for (const Check& check : metric.checks) {
      const Prediction& prediction = check.prediction;
      if (spec_.methods.empty() ? !prediction.misprint
                                : std::ranges::count(spec_.methods, prediction.method) > 0) {
        add_prediction(series, *x, metric, check);
      }
    }
  }

  void add_prediction(std::size_t series, double x, const MetricOutcome& metric, const Check& check) {
    const Prediction& prediction = check.prediction;
    const std::string method = label_of(prediction);
    const auto put = [&](const Mark& mark) {
      methods_.of(method);
      lines_[{series, method}].push_back(mark);
    };
    if (spec_.kind == "distribution") {
      for (std::size_t level = 0; level < prediction.curve.size(); ++level) {
        put({prediction.curve[level], 1 - curve_levels.at(level)});
      }
    } else if (!spec_.kind.starts_with("error")) {
      if (prediction.value) {
        put({x, *prediction.value});
      }
    } else if (const auto error = error_of(metric, check, spec_.against)) {
      put(spec_.kind == "error"
              ? Mark{x, 100 * *error, spec_.against.empty() ? 100 * error_half_width(metric, check) : 0}
              : Mark{100 * std::abs(*error)});
    }
  }

  /// Puts a coordinate into the unit that suits its middle value, and returns that.
  std::string scale(double Mark::*coordinate, Quantity quantity, bool with_bars) {
    std::vector<double> values;
    for (const auto& [key, marks] : lines_) {
      std::ranges::transform(marks, std::back_inserter(values), coordinate);
    }
    std::ranges::sort(values);
    const ValueText text(traits_of(quantity), values[3 * values.size() / 4]);
    for (auto& [key, marks] : lines_) {
      for (Mark& mark : marks) {
        mark.*coordinate *= text.factor();
        mark.half_width *= with_bars ? text.factor() : 1;
      }
    }
    return traits_of(quantity).unit.starts_with("jobs") ? std::string(traits_of(quantity).unit)
                                                        : text.suffix();
  }

  void label_axes() {
    const std::string name = spec_.y.size() > 1 ? common_name(spec_.y) : spec_.y[0];
    const std::string truth = spec_.against.empty() ? "the simulation" : spec_.against;
    if (x_quantity_) {
      figure_.x.label = with_unit(spec_.x, scale(&Mark::x, *x_quantity_, false));
    }
    if (spec_.kind == "distribution") {
      figure_.x.label = with_unit(name, scale(&Mark::x, quantity_, true));
      figure_.y = {"share of jobs that take longer", true};
    } else if (spec_.kind == "error-cdf") {
      figure_.x.label = fmt::format("absolute error against {} (%)", truth);
      figure_.y.label = "cases with at most that error (%)";
    } else if (spec_.kind == "error") {
      figure_.y.label = "relative error (%)";
      figure_.band = 100 * tolerance_;
      figure_.caption = fmt::format("Errors of {} against {}. The band is the tolerance of {:g}%.{}", name,
                                    truth, figure_.band, figure_.caption);
    } else {
      figure_.y.label = with_unit(name, scale(&Mark::y, quantity_, true));
    }
    figure_.x.label = spec_.x_label.empty() ? figure_.x.label : spec_.x_label;
  }

  [[nodiscard]] Plot::Style style_of(const std::string& method, std::size_t marks) const {
    using enum Plot::Style;
    if (method.empty()) {
      return spec_.kind == "distribution" ? horizontal_bars : vertical_bars;
    }
    if (spec_.kind == "error-cdf") {
      return steps;
    }
    if (spec_.kind == "error" && (spec_.against.empty() || !figure_.x.names.empty())) {
      return vertical_bars;
    }
    return spec_.kind == "scatter" || !figure_.x.names.empty() || marks == 1 ? points : line;
  }

  /// A scatter of one metric by one method, whose first series key picks the colour and its second the shape.
  [[nodiscard]] bool has_colours_and_shapes() const {
    return spec_.kind == "scatter" && spec_.series.size() == 2 && spec_.y.size() == 1 &&
           spec_.methods.size() <= 1;
  }

  void add_coloured_shapes() {
    for (const auto& [key, marks] : lines_) {
      const auto [colour, shape] = pens_.at(key.first);
      if (marks.size() > most_marks && !std::exchange(is_thinned_, true)) {
        figure_.caption += " Long series are thinned evenly.";
      }
      figure_.plots.push_back({series_.names()[key.first],
                               key.second.empty() ? Plot::Style::vertical_bars : Plot::Style::points, colour,
                               shape, thinned(marks, most_marks)});
    }
    for (std::size_t colour = 0; colour < colours_.names().size(); ++colour) {
      figure_.legend.push_back({colours_.names()[colour], true, colour});
    }
    for (std::size_t shape = 0; shape < shapes_.names().size(); ++shape) {
      figure_.legend.push_back({shapes_.names()[shape], false, std::nullopt, shape});
    }
  }

  void finish() {
    label_axes();
    if (has_colours_and_shapes() && methods_.names().size() <= 1 &&
        std::max(colours_.names().size(), shapes_.names().size()) <= colour_count) {
      add_coloured_shapes();
      return;
    }
    std::vector<std::size_t> shown;
    for (const auto& [key, marks] : lines_) {
      if (shown.empty() || shown.back() != key.first) {
        shown.push_back(key.first);
      }
    }
    if (shown.size() > colour_count) {
      figure_.caption +=
          fmt::format(" It shows {} of {} series; results.csv has all.", colour_count - 1, shown.size());
      shown = thinned(shown, colour_count - 1);
    }
    for (auto& [key, marks] : lines_) {
      if (const auto place = std::ranges::find(shown, key.first); place != shown.end()) {
        add_plot(place - shown.begin(), shown.size() == 1, key, marks);
      }
    }
    for (std::size_t place = shown.size(); shown.size() > 1 && place-- > 0;) {
      const bool shapes = spec_.kind == "scatter" && methods_.names().size() <= 1;
      figure_.legend.insert(
          figure_.legend.begin(),
          {series_.names()[shown[place]], !shapes && (spec_.kind != "error" || !spec_.against.empty()), place,
           shapes ? place : 0});
    }
  }

  /// Colours tell the series apart, or if there is only one, the methods.
  void add_plot(std::size_t place, bool alone, const Lines::key_type& key, std::vector<Mark>& marks) {
    const auto& [series, method] = key;
    std::ranges::stable_sort(marks, {}, &Mark::x);
    if (spec_.kind == "error-cdf") {
      for (std::size_t rank = 0; rank < marks.size(); ++rank) {
        marks[rank].y = 100 * static_cast<double>(rank + 1) / static_cast<double>(marks.size());
      }
    }
    const Plot::Style style = style_of(method, marks.size());
    const bool line = style <= Plot::Style::steps;
    const std::size_t number = method.empty() ? 0 : methods_.of(method);
    const std::size_t own_colour = method.empty() ? colour_count - 1 : number;
    const bool shapes = spec_.kind == "scatter" && methods_.names().size() <= 1;
    const std::size_t variant = method.empty() || line || spec_.kind == "error" ? number : number + 1;
    const std::string label = method.empty() ? "simulated, with its 95% interval" : method;
    const std::string& name = series_.names()[series];
    const std::size_t most =
        style == Plot::Style::vertical_bars && spec_.kind != "scatter" ? most_bars : most_marks;
    if (marks.size() > most && !std::exchange(is_thinned_, true)) {
      figure_.caption += " Long series are thinned evenly.";
    }
    figure_.plots.push_back({name.empty() ? label : name + ": " + label, style, alone ? own_colour : place,
                             shapes ? place : variant, thinned(marks, most)});
    if (std::ranges::count(figure_.legend, label, &LegendItem::label) == 0 && (alone || !shapes)) {
      figure_.legend.push_back(
          {label, line, alone ? std::optional(own_colour) : std::nullopt, shapes ? place : variant});
    }
  }

  const FigureSpec& spec_;
  Figure figure_;
  std::vector<const Entry*> entries_;
  std::vector<std::string> keys_;
  std::optional<Numbers> numbers_;
  std::optional<Quantity> x_quantity_;
  Quantity quantity_ = Quantity::response_time;
  double tolerance_ = 0;
  bool is_thinned_ = false;
  Order series_;
  Order methods_;
  Order colours_;
  Order shapes_;
  std::map<std::size_t, std::pair<std::size_t, std::size_t>> pens_;  ///< by series: its colour and its shape
  Lines lines_;
};

}  // namespace

Figure figure_from(const FigureSpec& spec, const Entries& entries) {
  return FigureBuilder(spec, entries).build();
}

}  // namespace queuegrid
