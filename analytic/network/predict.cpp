#include "analytic/network/predict.hpp"

#include "analytic/network/predict_fluid.hpp"
#include "analytic/network/predict_parts.hpp"
#include "model/system/paths.hpp"

namespace queuegrid {
namespace {

/// What the predictions in this folder allow for, each in its own way: by a formula, by a weaker kind with a
/// note, or by silence. A feature joins this list only once all of them do.
constexpr Features allowed_for =
    known_disciplines |
    Features{
        Feature::other_discipline, Feature::finite_room, Feature::several_cores,  Feature::several_classes,
        Feature::other_laws,       Feature::copies,      Feature::routing,        Feature::balancer,
        Feature::stale_view,       Feature::replicas,    Feature::scheduler_tier, Feature::deadlines,
        Feature::job_list,         Feature::channel,     Feature::fluid,          Feature::links,
        Feature::varying_hardware, Feature::failures};

/// Nothing tells how far an unknown feature's effect reaches, so it weakens every prediction.
void allow_for_unknown_features(const Scenario& scenario, Predictions& predictions) {
  if (const auto unknown = find_unknown_feature(scenario)) {
    const std::string violation = "the system has " + std::string(describe(*unknown));
    for (std::vector<Prediction>& of_metric : predictions.metrics) {
      for (Prediction& prediction : of_metric) {
        weaken(prediction, "only what the formula knows", violation);
      }
    }
  }
}

/// For each VM, the first doubt about it or about a queue before it; null if there is none.
std::vector<const Doubt*> doubts_by_vm(const Scenario& scenario) {
  std::vector<const Doubt*> of_vm(scenario.vms.size());
  for (const Doubt& doubt : scenario.doubts) {
    for (std::size_t first = 0; first < of_vm.size(); ++first) {
      // A link in doubt may lie before any VM.
      if (of_vm[first] == nullptr && doubt.vm.value_or(first) == first) {
        for (const std::size_t index : reachable_from(scenario.vms, first)) {
          of_vm[index] = of_vm[index] != nullptr ? of_vm[index] : &doubt;
        }
      }
    }
  }
  return of_vm;
}

/// Every formula assumes a steady state, so none is exact for what lies at or behind a queue in doubt.
void allow_for_doubts(const Scenario& scenario, const std::vector<Metric>& metrics,
                      Predictions& predictions) {
  const std::vector<const Doubt*> of_vm = doubts_by_vm(scenario);
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const Metric& metric = metrics[index];
    const Doubt* doubt =
        metric.scope > Scope::placement && !is_fluid(metric) ? &scenario.doubts.front() : nullptr;
    if (metric.scope == Scope::source) {
      for (const Stop& stop : scenario.sources[metric.element].path) {
        doubt = doubt != nullptr ? doubt : of_vm[stop.vm];
      }
    } else if (metric.scope <= Scope::placement || metric.scope == Scope::level) {
      doubt = of_vm[metric.element];
    }
    for (Prediction& prediction : predictions.metrics[index]) {
      weaken(prediction, "a steady state", doubt != nullptr ? doubt->subject + " may have none" : "");
    }
  }
}

}  // namespace

std::optional<Feature> find_unknown_feature(const Scenario& scenario) {
  return features_of(scenario).without(allowed_for).first();
}

Predictions predict(const Scenario& scenario, const std::vector<Metric>& metrics) {
  Predictions predictions{.metrics = std::vector<std::vector<Prediction>>(metrics.size())};
  predict_fluid(scenario, metrics, predictions);
  if (replays_job_list(scenario)) {
    predictions.notes.emplace_back("No formula applies: a job list runs once and has no steady state.");
    allow_for_unknown_features(scenario, predictions);
    return predictions;
  }
  Solved solved{scenario, trace_arrivals(scenario)};
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    solved.vms.push_back(
        vm.tier || vm.classes.empty()
            ? nullptr
            : std::make_unique<VmPredictor>(scenario, solved.network, index, predictions.notes));
  }
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    const Metric& metric = metrics[index];
    if (metric.scope == Scope::source) {
      predictions.metrics[index] = predict_source(solved, metric.element, metric.measure());
    } else if (metric.scope == Scope::tier) {
      predictions.metrics[index] = predict_tier(solved, metric.element, metric.quantity);
    } else if (metric.scope == Scope::level) {
      predictions.metrics[index] = predict_level(solved, metric);
    } else if (metric.scope < Scope::tier) {
      predictions.metrics[index] =
          solved.vms[metric.element]->predictions(metric.measure(), metric.scope, metric.member);
    }
  }
  predict_hardware(solved, metrics, predictions);
  allow_for_unknown_features(scenario, predictions);
  if (!scenario.doubts.empty()) {
    allow_for_doubts(scenario, metrics, predictions);
  }
  return predictions;
}

}  // namespace queuegrid
