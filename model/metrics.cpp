#include "model/metrics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "model/text.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

constexpr std::array<QuantityTraits, 25> quantities{{
    {response_time, "response_time", "s"},
    {response_time_p50, "response_time_p50", "s", Percentile{response_time, 0.5}},
    {response_time_p95, "response_time_p95", "s", Percentile{response_time, 0.95}},
    {response_time_p99, "response_time_p99", "s", Percentile{response_time, 0.99}},
    {response_time_variance, "response_time_variance", "s^2"},
    {waiting_time, "waiting_time", "s"},
    {waiting_time_p50, "waiting_time_p50", "s", Percentile{waiting_time, 0.5}},
    {waiting_time_p95, "waiting_time_p95", "s", Percentile{waiting_time, 0.95}},
    {waiting_time_p99, "waiting_time_p99", "s", Percentile{waiting_time, 0.99}},
    {jobs, "jobs", "jobs"},
    {waiting_jobs, "waiting_jobs", "jobs"},
    {waiting_jobs_variance, "waiting_jobs_variance", "jobs^2"},
    {workload, "workload", "s"},
    {utilization, "utilization", "1"},
    {throughput, "throughput", "1/s"},
    {blocking, "blocking", "1"},
    {loss, "loss", "1"},
    {immediate_service, "immediate_service", "1"},
    {deadline_miss, "deadline_miss", "1"},
    {backlog, "backlog", "bit"},
    {backlog_p95, "backlog_p95", "bit", Percentile{backlog, 0.95}},
    {backlog_p99, "backlog_p99", "bit", Percentile{backlog, 0.99}},
    {backlog_max, "backlog_max", "bit"},
    {backlogged, "backlogged", "1"},
    {offload_scv, "offload_scv", "1"},
}};

bool applies(Quantity quantity, Scope scope) {
  if (scope != Scope::source) {
    return quantity != loss && quantity <= deadline_miss;
  }
  return quantity <= response_time_p99 || quantity == throughput || quantity == loss ||
         quantity == deadline_miss;
}

void add_fluid_metrics(const Scenario& scenario, std::vector<Metric>& metrics) {
  // One run has a largest backlog. A steady state has none, but has percentiles.
  const std::vector<Quantity> extremes =
      fluid_runs_once(scenario) ? std::vector{backlog_max} : std::vector{backlog_p95, backlog_p99};
  const auto add = [&](const std::string& name, Scope scope, std::size_t index,
                       std::vector<Quantity> wanted) {
    wanted.insert(wanted.end(), extremes.begin(), extremes.end());
    for (const Quantity quantity : wanted) {
      metrics.push_back({name + "." + std::string(traits_of(quantity).name), quantity, scope, index});
    }
  };
  for (std::size_t index = 0; index < scenario.instances.size(); ++index) {
    if (offloaded_to(scenario.devices, &Device::instance, index) > 0) {
      add(scenario.instances[index].name, Scope::instance, index, {response_time, utilization, backlog});
    }
  }
  for (std::size_t index = 0; index < scenario.devices.size(); ++index) {
    add(scenario.devices[index].name, Scope::device, index, {waiting_time, offload_scv, backlogged, backlog});
  }
}

}  // namespace

const QuantityTraits& traits_of(Quantity quantity) {
  return quantities.at(static_cast<std::size_t>(quantity));
}

std::vector<Metric> list_metrics(const Scenario& scenario) {
  std::vector<Metric> metrics;
  const auto add = [&](const std::string& prefix, Scope scope, std::size_t vm, std::size_t member,
                       bool deadline) {
    for (const QuantityTraits& traits : quantities) {
      if (applies(traits.quantity, scope) && (deadline || traits.quantity != deadline_miss)) {
        metrics.push_back({prefix + "." + std::string(traits.name), traits.quantity, scope, vm, member});
      }
    }
  };
  std::vector<std::size_t> classes_seen(scenario.vms.size());
  for (const Source& source : scenario.sources) {
    add(source.name, Scope::source, source.vm, classes_seen[source.vm]++, has_deadline(source));
  }
  for (std::size_t index = 0; index < scenario.vms.size(); ++index) {
    const Vm& vm = scenario.vms[index];
    if (vm.classes.empty()) {
      continue;
    }
    const bool deadline = std::ranges::any_of(
        vm.classes, [&](std::size_t source) { return has_deadline(scenario.sources[source]); });
    add(vm.name, Scope::vm, index, 0, deadline);
    for (std::size_t member = 0; member < vm.classes.size(); ++member) {
      const Source& source = scenario.sources[vm.classes[member]];
      add(vm.name + "." + source.name, Scope::job_class, index, member, has_deadline(source));
    }
    for (std::size_t copy = 0; vm.count > 1 && copy < vm.count; ++copy) {
      add(copy_name(vm, copy), Scope::copy, index, copy, deadline);
    }
  }
  add_fluid_metrics(scenario, metrics);
  return metrics;
}

std::vector<std::size_t> watched_metrics(const Scenario& scenario, const std::vector<Metric>& metrics) {
  std::vector<std::size_t> watched;
  for (const Reference& wanted : scenario.run.watch) {
    const auto found = std::ranges::find(metrics, wanted.name, &Metric::name);
    if (found == metrics.end()) {
      std::vector<std::string> names;
      std::ranges::transform(metrics, std::back_inserter(names), &Metric::name);
      throw InputError({wanted.where, fmt::format("the scenario has no metric \"{}\" to watch", wanted.name),
                        wanted.name.ends_with(".deadline_miss")
                            ? "check the name, and give its source a deadline"
                            : suggest(wanted.name, names)});
    }
    watched.push_back(found - metrics.begin());
  }
  for (std::size_t index = 0; scenario.run.watch.empty() && index < metrics.size(); ++index) {
    if ((metrics[index].scope == Scope::source || metrics[index].scope == Scope::instance) &&
        metrics[index].quantity == response_time) {
      watched.push_back(index);
    }
  }
  return watched;
}

}  // namespace queuegrid
