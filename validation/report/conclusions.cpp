#include "validation/report/conclusions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "validation/report/key_values.hpp"
#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

/// A metric's value at one point, or its mean over several.
struct Reading {
  double value = 0;
  double reach = 0;  ///< how far off it may be by chance
};

struct Case {
  Reading reading;
  double position = 0;  ///< along the key or metric
  std::string label;    ///< the key's value
};

struct Group {
  std::string label;
  Reading mean;
};

/// By the method if one is named. Else the exact value, else the simulated one, else any.
std::optional<Reading> reading_of(const MetricOutcome* metric, const std::string& method) {
  if (metric == nullptr) {
    return std::nullopt;
  }
  const Check* check = find_check(*metric, method);
  const auto named = check != nullptr ? check->prediction.value : std::nullopt;
  const std::optional<double> value = method.empty() ? best_value(*metric) : named;
  if (!value) {
    return std::nullopt;
  }
  const Estimate simulated = metric->simulated.value_or(Estimate{});
  return Reading{*value, method.empty() && *value == simulated.value ? simulated.half_width.value_or(0) : 0};
}

/// In order along the key or metric. A key whose values are no numbers keeps the campaign's order.
std::vector<Case> cases_of(const ConclusionSpec& conclusion, const Entries& entries) {
  std::vector<Case> cases;
  Order labels;
  for (const Entry* entry : finished(entries)) {
    const auto reading = reading_of(entry->outcome.find(conclusion.metric), conclusion.method);
    const auto label = entry->value_of(conclusion.along);
    const MetricOutcome* along = entry->outcome.find(conclusion.along);
    if (!reading || !entry->matches(conclusion.where)) {
      continue;
    }
    if (label) {
      cases.push_back({*reading, static_cast<double>(labels.of(*label)), *label});
    } else if (const auto position = reading_of(along, ""); position || conclusion.along.empty()) {
      cases.push_back({*reading, position.value_or(Reading{}).value});
    }
  }
  if (const auto numbers =
          labels.names().empty() ? std::nullopt : numbers_of(labels.names(), conclusion.along)) {
    for (Case& each : cases) {
      each.position = numbers->values.at(each.label);
    }
  }
  std::ranges::stable_sort(cases, {}, &Case::position);
  return cases;
}

/// One for each value of a key, or about a third of the cases each along a metric. Equal positions stay
/// together.
std::vector<Group> groups_of(const std::vector<Case>& cases) {
  const bool by_key = !cases.front().label.empty();
  std::vector<Group> groups;
  for (std::size_t start = 0, end = 0; start < cases.size(); start = end) {
    const std::size_t last = by_key ? start : std::min(start + (cases.size() - 1) / 3, cases.size() - 1);
    Reading sum;
    for (; end < cases.size() && cases[end].position <= cases[last].position; ++end) {
      sum.value += cases[end].reading.value;
      sum.reach += cases[end].reading.reach;  // points share their random numbers, so errors need not cancel
    }
    const auto count = static_cast<double>(end - start);
    groups.push_back({by_key ? cases[start].label
                             : fmt::format("{:.2g} to {:.2g}", cases[start].position, cases[last].position),
                      {sum.value / count, sum.reach / count}});
  }
  return groups;
}

/// 1 if the second is surely above the first, -1 if surely below, else 0.
int direction(const Reading& first, const Reading& second) {
  const double margin =
      first.reach + second.reach + 1e-9 * std::max(std::abs(first.value), std::abs(second.value));
  return (second.value > first.value + margin ? 1 : 0) - (second.value < first.value - margin ? 1 : 0);
}

Tone tone_of_trend(const std::vector<Group>& groups, int expected) {
  for (auto first = groups.begin(); first != groups.end(); ++first) {
    if (std::any_of(first, groups.end(),
                    [&](const Group& later) { return direction(first->mean, later.mean) == -expected; })) {
      return Tone::differs;
    }
  }
  if (direction(groups.front().mean, groups.back().mean) == expected) {
    return Tone::good;
  }
  return groups.size() < 2 || groups.front().mean.reach + groups.back().mean.reach > 0 ? Tone::open
                                                                                       : Tone::differs;
}

Finding judge_majority(const ConclusionSpec& conclusion, const std::vector<Case>& cases) {
  const auto count = [&](int side) {
    return std::ranges::count_if(cases,
                                 [&](const Case& each) { return direction({0.5}, each.reading) == side; });
  };
  const auto above = count(1);
  const auto open = std::ranges::count_if(
      cases, [](const Case& each) { return each.reading.reach > 0 && direction({0.5}, each.reading) == 0; });
  Tone tone = 2 * above > std::ssize(cases) ? Tone::good : Tone::differs;
  tone = tone == Tone::differs && 2 * (above + open) > std::ssize(cases) ? Tone::open : tone;
  return {tone, lead_of(tone),
          fmt::format("{}: that is so at {} of {} points.", conclusion.about, above, cases.size())};
}

}  // namespace

Finding judge_conclusion(const ConclusionSpec& conclusion, const Entries& entries) {
  constexpr std::size_t most_listed = 6;
  const std::vector<Case> cases = cases_of(conclusion, entries);
  if (cases.empty()) {
    return {Tone::open, lead_of(Tone::open), conclusion.about + ": no point has the metrics to check that."};
  }
  if (conclusion.expect == "mostly") {
    return judge_majority(conclusion, cases);
  }
  const std::vector<Group> groups = groups_of(cases);
  const Tone tone = tone_of_trend(groups, conclusion.expect == "rises" ? 1 : -1);
  const QuantityTraits& traits = traits_of(measure_named(conclusion.metric).value_or(Measure{}).quantity);
  std::vector<std::string> parts;
  for (const auto& [label, mean] : thinned(groups, most_listed)) {
    parts.push_back(fmt::format("{} at {}",
                                traits.quantity == Quantity::burstable
                                    ? fmt::format("{:.0f}%", 100 * mean.value)
                                    : ValueText(traits, mean.value).plain(mean.value),
                                label));
  }
  return {tone, lead_of(tone),
          fmt::format("{}: along {}, the mean of {} is {}.", conclusion.about, conclusion.along,
                      conclusion.metric, fmt::join(parts, ", "))};
}

}  // namespace queuegrid
