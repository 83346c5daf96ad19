#include "validation/results/main_metrics.hpp"

#include <algorithm>

#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// Whether a source's own rows say how long its jobs spend at this VM.
bool is_whole_way(const Scenario& scenario, const Source& source, std::size_t vm) {
  return !source.channel && source.links.empty() && scenario.vms[vm].to.empty() &&
         std::ranges::all_of(source.path, [&](const Stop& stop) {
           return stop.vm == vm || !computes(scenario.vms[stop.vm]);
         });
}

bool is_main_of_vm(const Scenario& scenario, std::size_t index, Quantity quantity, bool alone) {
  const Vm& vm = scenario.vms[index];
  if (vm.balancing) {
    return among(quantity, {response_time, utilization});
  }

  return quantity == utilization || (among(quantity, {jobs, throughput}) && alone) ||
         (quantity == response_time &&
          (vm.classes.size() > 1 || !is_whole_way(scenario, scenario.sources[vm.classes[0]], index))) ||
         (among(quantity, {waiting_time, immediate_service}) && vm.discipline == Discipline::fcfs && alone) ||
         (quantity == blocking && vm.waiting_room) || quantity == preemptions ||
         (quantity == workload && traits_of(vm.discipline).head_of_line);
}

bool has_unequal_copies(const Scenario& scenario, const Vm& vm) {
  for (std::size_t copy = 1; copy < vm.count; ++copy) {
    if (vm.seats[copy].speed != vm.seats[0].speed ||
        offered_load(scenario, vm, copy) != offered_load(scenario, vm, 0)) {
      return true;
    }
  }
  return false;
}

/// Of the metrics with a parameter, those that the user named, and the most telling of those that [run]
/// lists.
bool is_main_if_asked(const Scenario& scenario, const Metric& metric) {
  const RunSettings& run = scenario.run;
  if (std::ranges::count(run.named, metric.name) > 0) {
    return true;
  }
  if (metric.quantity == state) {
    return metric.scope == Scope::vm && run.states && metric.parameter <= static_cast<double>(*run.states);
  }
  return (metric.scope == Scope::source || is_fluid(metric)) &&
         among(metric.quantity, {response_time_percentile, backlog_percentile}) &&
         std::ranges::any_of(run.percentiles, [&](double percent) {
           return percentile_at(backlog, percent).parameter == metric.parameter;
         });
}

/// `alone` tells that the scenario has just one element that computes.
bool is_main(const Scenario& scenario, const Metric& metric, bool alone) {
  const Quantity quantity = metric.quantity;
  if (has_parameter(quantity)) {
    return is_main_if_asked(scenario, metric);
  }
  switch (metric.scope) {
    case Scope::source: {
      const Source& source = scenario.sources[metric.element];
      const Vm& first = scenario.vms[source.vm];
      const bool as_blocking =
          makes_one_visit(scenario, source) && first.waiting_room && first.classes.size() == 1;
      return among(quantity, {response_time, response_time_p95, response_time_p99, deadline_miss}) ||
             (quantity == loss && !as_blocking && can_lose(scenario, source));
    }
    case Scope::vm:
      return is_main_of_vm(scenario, metric.element, quantity, alone);
    case Scope::job_class:
      return quantity == jobs && scenario.vms[metric.element].classes.size() > 1 &&
             traits_of(scenario.vms[metric.element].discipline).shares;
    case Scope::copy:
      return among(quantity, {response_time, utilization}) && scenario.vms[metric.element].count <= 8 &&
             has_unequal_copies(scenario, scenario.vms[metric.element]);
    case Scope::tier:
      return among(quantity, {response_time, visits, utilization, max_clients, scalability, complexity});
    case Scope::level:
    case Scope::host:
    case Scope::link:
      return false;
    default:
      return !among(quantity, {backlog_p95, backlogged});
  }
}

double value_of(const MetricOutcome& metric) {
  if (metric.simulated) {
    return metric.simulated->value;
  }
  return metric.checks.empty() ? 0 : metric.checks[0].prediction.value.value_or(0);
}

}  // namespace

void choose_main_metrics(const Scenario& scenario, Outcome& outcome) {
  const bool alone = std::ranges::count_if(scenario.vms, computes) == 1;
  std::vector<MetricOutcome*> hosts;
  std::vector<MetricOutcome*> links;
  for (MetricOutcome& each : outcome.metrics) {
    const Metric& metric = each.metric;
    each.main |= is_main(scenario, metric, alone);
    if (metric.quantity == utilization && metric.scope == Scope::link) {
      links.push_back(&each);
    } else if (metric.quantity == utilization && metric.scope == Scope::host &&
               !is_dedicated(*host_at(scenario, metric.element))) {
      hosts.push_back(&each);
    }
  }
  for (std::vector<MetricOutcome*>* kind : {&hosts, &links}) {
    std::ranges::stable_sort(*kind, std::greater(),
                             [](const MetricOutcome* metric) { return value_of(*metric); });
    for (std::size_t place = 0; place < std::min<std::size_t>(2, kind->size()); ++place) {
      (*kind)[place]->main = true;
    }
  }
}

}  // namespace queuegrid
