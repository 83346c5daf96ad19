#include "validation/report/result_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "validation/results/compare.hpp"
#include "validation/store/point_store.hpp"

namespace queuegrid {
namespace {

void trim(Outcome& outcome, const std::set<std::string>& named, bool keeps_detail) {
  std::erase_if(outcome.metrics, [&](const MetricOutcome& metric) {
    return !metric.main && !named.contains(metric.metric.name) &&
           !(keeps_detail && has_curve(metric.metric)) && !metric.is_contradicted();
  });
  outcome.metrics.shrink_to_fit();
  outcome.inputs = {};
  if (!keeps_detail) {
    outcome.resolved = std::string();
    outcome.diagram = {};
  }
}

/// The varied keys without those that a label stands for.
std::vector<std::size_t> telling_keys(const Section& section) {
  const std::vector<std::size_t> varied = varied_keys(section);
  const auto stands_for = [&](std::size_t label, std::size_t key) {
    std::map<std::string, std::string> values;
    return is_label(section.keys[label]) && !is_label(section.keys[key]) &&
           std::ranges::all_of(section.points, [&](const ListedPoint& point) {
             return values.try_emplace(point.values[label], point.values[key]).first->second ==
                    point.values[key];
           });
  };
  std::vector<std::size_t> telling = varied;
  std::erase_if(telling, [&](std::size_t key) {
    return std::ranges::any_of(varied, [&](std::size_t label) { return stands_for(label, key); });
  });
  return telling;
}

std::string label_of(const Entry& entry, const std::vector<std::size_t>& varied) {
  std::string label;
  for (const std::size_t key : varied) {
    const std::string& name = entry.section->keys[key];
    label += fmt::format("{}{}{}", label.empty() ? "" : ", ",
                         name.find('.') == std::string::npos ? "" : name + "=",
                         entry.section->points[entry.index].values[key]);
  }
  return label.empty() ? entry.outcome.scenario : label;
}

}  // namespace

std::optional<std::string> Entry::value_of(const std::string& key) const {
  const std::vector<std::string>& keys = section->keys;
  const auto found = std::ranges::find_if(
      keys, [&](const std::string& own) { return key == "folder" ? own.ends_with("trace") : own == key; });
  if (found == keys.end()) {
    return std::nullopt;
  }
  const std::string& value = section->points[index].values[found - keys.begin()];
  return key == "folder" ? std::filesystem::path(value).parent_path().filename().string() : value;
}

bool Entry::matches(const Filter& filter) const {
  return std::ranges::all_of(filter, [&](const auto& wanted) {
    return std::ranges::count(wanted.second, value_of(wanted.first)) > 0;
  });
}

std::vector<std::size_t> varied_keys(const Section& section) {
  std::vector<std::size_t> varied;
  for (std::size_t key = 0; key < section.keys.size(); ++key) {
    if (std::ranges::any_of(section.points, [&](const ListedPoint& point) {
          return point.values[key] != section.points[0].values[key];
        })) {
      varied.push_back(key);
    }
  }
  return varied;
}

void read_result_set(const std::filesystem::path& results, ResultSet& result_set,
                     const std::function<void(const Entry&)>& take) {
  const PointStore store(results);
  std::size_t exact_checks = 0;
  for (const Section& section : result_set.manifest.sections) {
    for (const ListedPoint& point : section.points) {
      exact_checks += store.header(point.hash).value_or(PointHeader{}).exact_checks;
    }
  }
  Judge judge(exact_checks);
  std::set<std::pair<std::string, std::string>> inputs;
  for (const Section& section : result_set.manifest.sections) {
    const std::set<std::string> named = named_metrics(section);
    const std::vector<std::size_t> varied = telling_keys(section);
    Entries& entries = result_set.sections.emplace_back();
    entries.reserve(section.points.size());
    bool lacks_detail = true;
    for (const ListedPoint& point : section.points) {
      std::optional<Outcome> stored = store.read(point.hash);
      const bool missing = !stored;
      Entry& entry = entries.emplace_back(
          Entry{&section, entries.size(),
                stored ? std::move(*stored)
                       : Outcome{.status = Status::failed,
                                 .reason = "missing: it has not run, or its file is damaged"}});
      entry.label = label_of(entry, varied);
      if (missing) {
        result_set.missing.push_back(
            fmt::format("{}point {} ({})", result_set.manifest.sections.size() > 1 ? section.name + " " : "",
                        entry.index, entry.label));
      }
      judge.compare(entry.outcome);
      result_set.exit_status = std::max(result_set.exit_status, exit_status_among_several(entry.outcome));
      if (take) {
        take(entry);
      }
      for (const InputFile& input : entry.outcome.inputs) {
        if (inputs.emplace(input.path, input.sha256).second) {
          result_set.inputs.push_back(input);
        }
      }
      const bool first = entry.outcome.status == Status::ok && std::exchange(lacks_detail, false);
      trim(entry.outcome, named, first || result_set.manifest.kind != "campaigns");
    }
  }
}

const Check* find_check(const MetricOutcome& metric, std::string_view method) {
  const auto found = std::ranges::find_if(
      metric.checks, [&](const Check& check) { return check.prediction.method == method; });
  return found != metric.checks.end() ? &*found : nullptr;
}

std::optional<double> value_beside(const MetricOutcome& metric, std::string_view method) {
  if (const Check* own = find_check(metric, method)) {
    return own->prediction.value;
  }
  const auto fitted =
      std::ranges::find_if(metric.checks, [](const Check& check) { return check.prediction.of_fit; });
  return !method.empty() && fitted != metric.checks.end() ? fitted->prediction.value : best_value(metric);
}

std::optional<double> error_of(const MetricOutcome& metric, const Check& check, const std::string& against) {
  if (against.empty()) {
    return check.relative_error;
  }
  const Check* other = find_check(metric, against);
  const double truth = other != nullptr && other != &check ? other->prediction.value.value_or(0) : 0;
  return truth > 0 && check.prediction.value ? std::optional(*check.prediction.value / truth - 1)
                                             : std::nullopt;
}

std::vector<const Entries*> sections_of(const ResultSet& result_set,
                                        const std::optional<std::string>& study) {
  std::vector<const Entries*> all;
  for (std::size_t index = 0; index < result_set.sections.size(); ++index) {
    if (!result_set.sections[index].empty() &&
        (!study || result_set.manifest.sections[index].study == study)) {
      all.push_back(&result_set.sections[index]);
    }
  }
  return all;
}

std::vector<const Entry*> finished(const Entries& entries) {
  std::vector<const Entry*> all;
  for (const Entry& entry : entries) {
    if (entry.outcome.status == Status::ok) {
      all.push_back(&entry);
    }
  }
  return all;
}

}  // namespace queuegrid
