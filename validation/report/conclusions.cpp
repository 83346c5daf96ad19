#include "validation/report/conclusions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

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
  const Entry* entry = nullptr;
};

struct Group {
  std::string label;
  Reading mean;
};

/// By the method if one is named. Else the exact value, else the simulated one.
std::optional<Reading> reading_of(const MetricOutcome* metric, const std::string& method) {
  if (metric == nullptr) {
    return std::nullopt;
  }
  const Check* check = find_check(*metric, method);
  const auto named = check != nullptr ? check->prediction.value : std::nullopt;
  const std::optional<double> value = method.empty() ? best_value(*metric) : named;
  if (!value || (method.empty() && !metric->simulated && metric->checks[0].prediction.kind != Kind::exact)) {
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
      cases.push_back({*reading, static_cast<double>(labels.of(*label)), *label, entry});
    } else if (const auto position =
                   along != nullptr ? value_beside(*along, conclusion.method) : std::nullopt;
               position || conclusion.along.empty()) {
      cases.push_back({*reading, position.value_or(0)});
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

/// The varied keys that do not just follow `along`.
std::vector<std::string> other_keys(const std::string& along, const Entries& entries) {
  std::vector<std::string> keys = entries.front().section->keys;
  std::erase_if(keys, [&](const std::string& key) {
    std::map<std::optional<std::string>, std::optional<std::string>> seen;
    return std::ranges::all_of(entries, [&](const Entry& entry) {
      return seen.try_emplace(entry.value_of(along), entry.value_of(key)).first->second ==
             entry.value_of(key);
    });
  });
  return keys;
}

/// A setting of the other keys that lacks a value somewhere along the key would shift some groups' means and
/// not others. This drops its cases, and returns their number.
std::size_t drop_broken_curves(std::vector<Case>& cases, const ConclusionSpec& conclusion,
                               const Entries& entries) {
  if (cases.empty() || cases.front().label.empty()) {
    return 0;
  }
  const auto curve_of = [keys = other_keys(conclusion.along, entries)](const Entry& entry) {
    std::string all;
    for (const std::string& key : keys) {
      all += entry.value_of(key).value_or("") + '\n';
    }
    return all;
  };
  std::set<std::string> labels;
  std::set<const Entry*> read;
  for (const Case& each : cases) {
    labels.insert(each.label);
    read.insert(each.entry);
  }
  std::set<std::string> broken;
  for (const Entry& entry : entries) {
    if (!read.contains(&entry) && entry.matches(conclusion.where) &&
        labels.contains(entry.value_of(conclusion.along).value_or(""))) {
      broken.insert(curve_of(entry));
    }
  }
  return std::erase_if(cases, [&](const Case& each) { return broken.contains(curve_of(*each.entry)); });
}

std::string span_text(double first, double last) {
  const std::string start = fmt::format("{:.2g}", first);
  return start == fmt::format("{:.2g}", last) ? start : fmt::format("{} to {:.2g}", start, last);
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
    groups.push_back({by_key ? cases[start].label : span_text(cases[start].position, cases[last].position),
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
  std::vector<Case> cases = cases_of(conclusion, entries);
  const std::size_t dropped = drop_broken_curves(cases, conclusion, entries);
  const std::string left_out =
      dropped > 0
          ? fmt::format(" Left out: {} of the points, whose settings lack a value somewhere along it.",
                        dropped)
          : "";
  if (cases.empty()) {
    return {Tone::open, lead_of(Tone::open),
            fmt::format("{}: no point has {} by {} to check that.{}", conclusion.about, conclusion.metric,
                        conclusion.method.empty() ? "an exact formula or the simulation" : conclusion.method,
                        left_out)};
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
          fmt::format("{}: along {}, the mean of {} is {}.{}", conclusion.about, conclusion.along,
                      conclusion.metric, fmt::join(parts, ", "), left_out)};
}

}  // namespace queuegrid
